/** The rounds of a slow property test: all of them with THOROUGH=1, and otherwise the first quarter. */
export const rounds = (all) => (process.env.THOROUGH ? all : Math.ceil(all / 4));
