/** The bytes that the readers look for. They have their own file so that the bundler inlines them. */
export const Tab = 0x9;
export const LF = 0xa;
export const CR = 0xd;
export const Space = 0x20;
export const Comma = 0x2c;
export const Zero = 0x30;
export const I = 0x49;
export const L = 0x4c;
export const M = 0x4d;
export const S = 0x53;
export const a = 0x61;
export const f = 0x66;
export const r = 0x72;
export const w = 0x77;
export const x = 0x78;

/** The bit that makes a letter lower case. */
export const LowerCase = 0x20;
/** In a table of what each byte stands for. */
export const NoValue = 0xff;

/** What a column of a page trace holds. */
export const HexField = 0;
export const DecimalField = 1;
export const AccessField = 2;
export const SizeField = 3;
export const ProcessField = 4;
export const SkippedField = 5;
