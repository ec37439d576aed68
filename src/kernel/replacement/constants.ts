/** They stand in a file without imports, because only from there does the bundler inline them. */

/** No frame, no page, or no position. */
export const NONE = -1;

/** A frame's bits. */
export const OCCUPIED = 1;
export const USED = 2;
export const DIRTY = 4;
