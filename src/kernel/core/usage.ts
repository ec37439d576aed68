/** Counters for an allocator's whole run. model/statistics.ts describes its present state. */
export class Usage {
  /** Nodes looked at. */
  visited = 0;
  /** Requests that ran out of memory. */
  failed = 0;
  /** The highest total of requested bytes that were live at the same time. */
  peakLive = 0;
  /** How far from the allocator's start any block has reached. */
  highWater = 0;

  /** After an allocation: `live` bytes are now in use, and the new block ends `reach` bytes from the start. */
  allocated(live: number, reach: number): void {
    if (live > this.peakLive) this.peakLive = live;
    if (reach > this.highWater) this.highWater = reach;
  }
}
