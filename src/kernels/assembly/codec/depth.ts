/** How much of a posting is decoded: its document and term; also what scoring needs; also all its positions. */
export const COUNTING = 0
export const SCORING = 1
export const POSITIONS = 2
