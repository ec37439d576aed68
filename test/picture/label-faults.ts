/** Runs in a browser: the labels under `root` that overlap another, or cross their picture's edge. */
export function labelFaults(root) {
  const faults = [];
  for (const svg of root.querySelectorAll('svg')) {
    const edge = svg.getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text')].map((node) => {
      const { left, right } = node.getBoundingClientRect();
      const size = parseFloat(getComputedStyle(node).fontSize);
      const baseline = edge.top + Number(node.getAttribute('y'));
      // A line box has leading, so the height is that of the glyphs.
      return { text: node.textContent, left, right, top: baseline - 0.88 * size, bottom: baseline + 0.22 * size };
    });
    labels.forEach((a, index) => {
      if (a.left < edge.left || a.right > edge.right || a.top < edge.top || a.bottom > edge.bottom) {
        faults.push(`"${a.text}" is cut off`);
      }
      for (const b of labels.slice(index + 1)) {
        const apart = a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
        if (!apart) faults.push(`"${a.text}" overlaps "${b.text}"`);
      }
    });
  }
  return faults;
}
