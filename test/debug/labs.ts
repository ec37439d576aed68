/** Labs that several debugger tests stop in. Tests name their lines, so add at the end only. */

export const POOL = `let dp = dPartitionInit(malloc(0x100), 0x100)
let a = dPartitionAlloc(dp, 0x10)
let b = dPartitionAlloc(dp, 0x20)
// a comment
write32(a, 7)
print("freeing")
dPartitionFree(dp, a)
dPartitionFree(dp, b)
print("done")
`;

export const LOOP = `function twice(n) {
  let result = n * 2
  return result
}
let total = 0
for (let i = 0; i < 10; i++) {
  total += twice(i)
}
print(total)
`;

export const PAGED = `boot(kernel: "paged")
let p = allocatePages(KERNEL, 1000)
write32(p, 7)
releasePages(KERNEL, p, 1000)
print("done")
`;
