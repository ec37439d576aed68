/** The first and last few items of a list of any length. */
export class Excerpt<Item> {
  first: Item[] = [];
  last: Item[] = [];
  /** How many items between them were dropped. */
  omitted = 0;

  constructor(
    private readonly mostFirst: number,
    private readonly mostLast: number,
  ) {}

  /** An item that `matters` is added to `first` even when `first` is full. */
  add(item: Item, matters = false): void {
    if (matters || this.first.length < this.mostFirst) {
      this.first.push(item);
    } else if (this.last.push(item) > this.mostLast) {
      this.last.shift();
      this.omitted++;
    }
  }

  map<Other>(convert: (item: Item) => Other): Excerpt<Other> {
    const parts = { first: this.first.map(convert), last: this.last.map(convert), omitted: this.omitted };
    return Object.assign(new Excerpt<Other>(this.mostFirst, this.mostLast), parts);
  }

  /** What was kept, with `gap` standing for the rest. */
  items(gap: (omitted: number) => Item): Item[] {
    return [...this.first, ...(this.omitted > 0 ? [gap(this.omitted)] : []), ...this.last];
  }
}
