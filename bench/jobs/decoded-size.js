// The memory that the whole index takes when decoded.
export const run = async (engine, input) => ({ bytes: await engine.decodedBytes(input) })
