import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 386) });

// Vitest's 100 frames make each refused call and each syntax error costly. This is Node's own number.
Error.stackTraceLimit = 10;
