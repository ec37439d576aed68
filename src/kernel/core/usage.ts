/** What an allocator has been through. Its present state is summed up by model/statistics.ts. */
export class Usage {
  /** Nodes looked at. */
  visited = 0;
  /** Requests that ran out of memory. */
  failed = 0;
  /** The most bytes that were asked for and live at once. */
  peakLive = 0;
  /** How far from the allocator's start any block has reached. */
  highWater = 0;

  /** After an allocation: `live` bytes are now in use, and the new block ends `reach` bytes from the start. */
  allocated(live: number, reach: number): void {
    if (live > this.peakLive) this.peakLive = live;
    if (reach > this.highWater) this.highWater = reach;
  }
}
