// Solves each exercise from its English wording alone, as a student would, and shares no code with the emulator.

/** The comments as one text, and the numbers in the rows of their tables. */
function read(lab) {
  const comments = [...lab.matchAll(/^\/\/ (.*)/gm)].map(([, text]) => text);
  const text = comments.join(' ');
  const numbersIn = (words) => (words.match(/\b(0x[\da-f]+|\d+)\b/g) ?? []).map(Number);
  const rows = comments.filter((line) => line.startsWith('  ')).map(numbersIn);
  return { text, rows, after: (pattern) => numbersIn(pattern.exec(text).slice(1).join(' ')) };
}

function fits({ rows: [starts, sizes], after }) {
  return ['first', 'next', 'best', 'worst'].map((fit) => {
    const holes = starts.map((start, at) => ({ start, size: sizes[at] }));
    let rover = 0;
    return after(/in this order: ([\d, ]+)/).map((size) => {
      const fitting = [...holes.slice(rover), ...holes.slice(0, rover)].filter((hole) => hole.size >= size);
      if (fit === 'best') fitting.sort((a, b) => a.size - b.size);
      if (fit === 'worst') fitting.sort((a, b) => b.size - a.size);
      const [hole] = fitting;
      if (!hole) return -1;
      if (fit === 'next') rover = holes.indexOf(hole);
      Object.assign(hole, { start: hole.start + size, size: hole.size - size });
      return hole.start - size;
    });
  });
}

function buddy({ text, rows: [, requests], after }) {
  const [total, smallest] = after(/manages (\d+) .* smallest block has (\d+)/);
  const blockFor = (size) => Math.max(smallest, 2 ** Math.ceil(Math.log2(size)));
  let free = [[0, total]];
  const allocate = (size) => {
    const [block] = free.filter((each) => each[1] >= size).sort((a, b) => a[1] - b[1] || a[0] - b[0]);
    if (!block) return -1;
    free = free.filter((each) => each !== block);
    for (let half = block[1] / 2; half >= blockFor(size); half /= 2) free.push([block[0] + half, half]);
    return block[0];
  };
  const release = (start, size) => {
    const other = free.findIndex((each) => each[0] === (start ^ size) && each[1] === size);
    if (other < 0) return free.push([start, size]);
    free.splice(other, 1);
    release(start & ~size, 2 * size);
  };
  const starts = requests.map(allocate);
  for (const name of /are freed: ([A-F, ]+)/.exec(text)[1].split(', ')) {
    const at = 'ABCDEF'.indexOf(name);
    release(starts[at], blockFor(requests[at]));
  }
  const lost = requests.reduce((sum, size) => sum + blockFor(size) - size, 0);
  return [starts, lost, free.toSorted((a, b) => a[0] - b[0]), allocate(after(/a request for (\d+)/)[0])];
}

function replacement({ rows: [pages], after }) {
  const [count] = after(/has (\d) frames/);
  const victims = (policy) => {
    const frames = [];
    const evicted = [];
    let hand = 0;
    pages.forEach((page, now) => {
      const hit = frames.find((frame) => frame.page === page);
      if (hit) return Object.assign(hit, { lru: now, used: true });
      const loaded = { page, fifo: now, lru: now, used: true };
      if (frames.length < count) return frames.push(loaded);
      for (const frame of frames) frame.opt = -[...pages, frame.page].indexOf(frame.page, now);
      while (policy === 'clock' && frames[hand % count].used) frames[hand++ % count].used = false;
      const victim = policy === 'clock' ? frames[hand++ % count] : frames.toSorted((a, b) => a[policy] - b[policy])[0];
      evicted.push(victim.page);
      frames[frames.indexOf(victim)] = loaded;
    });
    return evicted;
  };
  return [victims('fifo'), victims('lru'), victims('clock'), count + victims('opt').length];
}

function translation({ rows: [pages, frames], after }) {
  const [pageSize, secondBits] = after(/a page has (\d+) .* the next (\d+)/);
  const pageOf = (address) => Math.floor(address / pageSize);
  const [split] = after(/Split the address (\w+)/);
  const physical = after(/for a page fault\. ([\dxa-f, ]+)/).map((address) =>
    pages.includes(pageOf(address)) ? frames[pages.indexOf(pageOf(address))] * pageSize + (address % pageSize) : -1,
  );
  const [entries, lookUp, memory] = after(/TLB of (\d+) .* look-up takes (\d+) .* memory takes (\d+)/);
  let tlb = [];
  const times = after(/in this order\? ([\dxa-f, ]+)/)
    .map(pageOf)
    .map((page) => {
      const time = lookUp + (tlb.includes(page) ? 1 : 3) * memory;
      tlb = [page, ...tlb.filter((other) => other !== page)].slice(0, entries);
      return time;
    });
  return [[pageOf(split) >> secondBits, pageOf(split) % 2 ** secondBits, split % pageSize], physical, times];
}

function segments({ rows: [, ...table], after }) {
  const span = 2 ** (after(/address has (\d+)/)[0] - 2);
  const physical = (segment, offset) => {
    const [, base, limit] = table[segment];
    if (segment === 3) return span - offset <= limit ? base - (span - offset) : -1;
    return offset < limit ? base + offset : -1;
  };
  const ofAddress = (address) => physical(Math.floor(address / span), address % span);
  const pairs = after(/offset\]\? ([\d[\], ]+)/);
  return [
    pairs.flatMap((segment, at) => (at % 2 === 0 ? [physical(segment, pairs[at + 1])] : [])),
    after(/virtual addresses\? ([\d, ]+)/).map(ofAddress),
    after(/below its base\..*\? ([\d, ]+)/).map(ofAddress),
  ];
}

export const solveOnPaper = (topic, lab) => ({ fits, buddy, replacement, translation, segments })[topic](read(lab));
