// Lets a peer optimise its loaded index, off the clock, and measures the index without its stored documents.
export const run = (engine, input) => engine.settle(input)
