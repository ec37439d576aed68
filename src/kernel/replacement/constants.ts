/** These constants are in a file without imports, because the bundler inlines constants only from such a file. */

/** No frame, no page, or no position. */
export const NONE = -1;

/** A frame's bits. */
export const OCCUPIED = 1;
export const USED = 2;
export const DIRTY = 4;
