import { t } from '../../base/messages';

/** The commands that the flat kernel registers, in order. A description has room for 100 bytes of UTF-8. */
export function bootCommands(): { name: string; description: string }[] {
  return [
    { name: 'cmd', description: t('Lists the commands') },
    { name: 'help', description: t('help NAME explains a command or a built-in') },
    { name: 'testMalloc1', description: t('Mallocs 19 and 24 bytes, fills, prints and frees them') },
    { name: 'testMalloc2', description: t('Mallocs 11 and 21 bytes, fills, prints and frees them') },
    { name: 'maxMallocSizeNow', description: t('Finds the largest malloc, in steps of 0x1000') },
    { name: 'testdP1', description: t('In a dPartition, allocates and frees ever larger blocks, then ever smaller') },
    { name: 'testdP2', description: t('In a dPartition, allocates A, B and C, and frees A, B and C') },
    { name: 'testdP3', description: t('In a dPartition, allocates A, B and C, and frees C, B and A') },
    { name: 'testeFP', description: t('In an eFPartition of four blocks, allocates five times, and frees A to D') },
  ];
}

/** The seven test commands, as lab functions that can be stepped into. */
export function shellCommandsSource(): string {
  return `// ${t("The shell's test commands.")}

function testMalloc1() { return fillTwo(19, 24) }

function testMalloc2() { return fillTwo(11, 21) }

function fillTwo(size1, size2) {
  let buf1 = malloc(size1)
  let buf2 = malloc(size2)
  let ok = buf1 != NULL && buf2 != NULL
  if (ok) {
    fillAndPrint("buf1", buf1, size1, 0x2a) // *
    fillAndPrint("buf2", buf2, size2, 0x23) // #
  }
  free(buf1)
  free(buf2)
  return ok ? 1 : 0
}

function fillAndPrint(name, buffer, size, character) {
  memset(buffer, character, size - 1)
  write8(buffer + size - 1, 0)
  printf(${text(t('%s has %d bytes at 0x%x: '))}, name, size, buffer)
  for (let p = buffer; read8(p) != 0; p++) { printf("%c", read8(p)) }
  printf("\\n")
}

function maxMallocSizeNow() {
  let heapStats = stats(heap())
  if (heapStats == NULL) { return 0 }
  // ${t('Counting up from 0x1000 gives the same result, but writes an EMB into every page of RAM.')}
  let steps = heapStats.largest / 0x1000
  let size = 0x1000 * (steps > 1 ? steps - 1 : 1)
  for (let p = malloc(size); p != NULL; p = malloc(size)) {
    free(p)
    size += 0x1000
  }
  printf(${line(t('the largest malloc that works: 0x%x'))}, size - 0x1000)
  printf(${line(t('the first size that fails: 0x%x'))}, size)
  return size - 0x1000
}

function testdP1() {
  let arena = malloc(0x100)
  if (arena == NULL) { return 0 }
  let dp = dPartitionInit(arena, 0x100)
  dPartitionWalkByAddr(dp)
  let size = 0x10
  while (allocateAndFree(dp, size)) { size *= 2 }
  for (size /= 2; size >= 0x10; size /= 2) { allocateAndFree(dp, size) }
  return free(arena)
}

function allocateAndFree(dp, size) {
  let p = dPartitionAlloc(dp, size)
  if (p == NULL) {
    printf(${line(t('0x%x bytes: failed'))}, size)
    return false
  }
  dPartitionFree(dp, p)
  printf(${line(t('0x%x bytes: allocated at 0x%x, and freed'))}, size, p)
  return true
}

function testdP2() { return allocateThree([0, 1, 2]) }

function testdP3() { return allocateThree([2, 1, 0]) }

function allocateThree(freeOrder) {
  let arena = malloc(0x100)
  if (arena == NULL) { return 0 }
  let dp = dPartitionInit(arena, 0x100)
  dPartitionWalkByAddr(dp)
  let names = ["A", "B", "C"]
  let got = []
  for (let i = 0; i < 3; i++) {
    let size = 0x10 * (i + 1)
    push(got, dPartitionAlloc(dp, size))
    printf(${line(t('%s: 0x%x bytes allocated at 0x%x'))}, names[i], size, got[i])
    dPartitionWalkByAddr(dp)
  }
  for (let i of freeOrder) {
    dPartitionFree(dp, got[i])
    printf(${line(t('%s: freed'))}, names[i])
    dPartitionWalkByAddr(dp)
  }
  return free(arena)
}

function testeFP() {
  let arena = malloc(eFPartitionTotalSize(31, 4))
  if (arena == NULL) { return 0 }
  let efp = eFPartitionInit(arena, 31, 4)
  eFPartitionWalkByAddr(efp)
  let names = ["A", "B", "C", "D", "E"]
  let got = []
  for (let i = 0; i < 5; i++) {
    push(got, eFPartitionAlloc(efp))
    if (got[i] == NULL) {
      printf(${line(t('%s: failed'))}, names[i])
    } else {
      write32(got[i], 0xaaaaaaaa + i * 0x11111111)
      printf(${line(t('%s: allocated at 0x%x, and holds 0x%x'))}, names[i], got[i], read32(got[i]))
    }
    eFPartitionWalkByAddr(efp)
  }
  for (let i = 0; i < 4; i++) {
    eFPartitionFree(efp, got[i])
    printf(${line(t('%s: freed'))}, names[i])
    eFPartitionWalkByAddr(efp)
  }
  return free(arena)
}
`;
}

function text(format: string): string {
  return JSON.stringify(format);
}

function line(format: string): string {
  return text(`${format}\n`);
}
