/*
 * A second opinion on whether a planted change is a bug. It shares no code with `check`: gcc builds it with the
 * allocator, and it makes a million random calls. It exits with 0 if the allocator behaves.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

typedef unsigned long word;
word dPartitionInit(word, word), dPartitionAlloc(word, word), dPartitionFree(word, word);
word eFPartitionTotalSize(word, word), eFPartitionInit(word, word, word), eFPartitionAlloc(word), eFPartitionFree(word, word);
void myPrintk() {}

enum { GUARD = 512, LARGEST = 4096, ROUNDS = 4000, STEPS = 250, MOST_LIVE = 512 };
static _Alignas(16) unsigned char memory[GUARD + LARGEST + GUARD];
static struct { unsigned char *at; word size; } live[MOST_LIVE];
static int count;
static word size, handle;

static void require(int holds)
{
    if (!holds)
        exit(1);
}

static void requireAll(const unsigned char *bytes, word length, unsigned char byte)
{
    require(length == 0 || (bytes[0] == byte && memcmp(bytes, bytes + 1, length - 1) == 0));
}

static word prepare(word bytes)
{
    require((size = bytes) <= LARGEST);
    memset(memory, 0xEE, sizeof memory);
    memset(memory + GUARD, 0xB7, size);
    return (word)memory + GUARD;
}

static void requireIntact(void)
{
    requireAll(memory, GUARD, 0xEE);
    requireAll(memory + GUARD + size, GUARD, 0xEE);
    for (int i = 0; i < count; i++)
        requireAll(live[i].at, live[i].size, 0x5A);
}

static int take(word address, word bytes)
{
    unsigned char *at = (unsigned char *)address;
    requireIntact();
    if (!at)
        return 0;
    require(at >= memory + GUARD && at <= memory + GUARD + size - bytes && count < MOST_LIVE);
    for (int i = 0; i < count; i++)
        require(at + bytes <= live[i].at || live[i].at + live[i].size <= at);
    live[count].at = memset(at, 0x5A, bytes);
    live[count++].size = bytes;
    return 1;
}

static void giveBack(word (*release)(word, word))
{
    int i = rand() % count;
    word address = (word)live[i].at;
    live[i] = live[--count];
    release(handle, address);
    requireIntact();
}

#ifdef FIXED
static void playRound(void)
{
    int n = 1 + rand() % 20;
    word perSize = 4 + rand() % 90;
    require(handle = eFPartitionInit(prepare(eFPartitionTotalSize(perSize, n)), perSize, n));
    for (int step = 0; step < STEPS; step++) {
        int isLeft = count < n;
        if (count > 0 && rand() % 5 < 2)
            giveBack(eFPartitionFree);
        else
            require(take(eFPartitionAlloc(handle), perSize) == isLeft);
    }
    count = 0;
}
#else
static void playRound(void)
{
    word bytes = 200 + rand() % 1500, most = bytes + 16;
    do
        require(handle = dPartitionInit(prepare(bytes), bytes));
    while (--most > bytes / 2 && !take(dPartitionAlloc(handle, most), most));
    require(count == 1);
    giveBack(dPartitionFree);
    for (int step = 0; step < STEPS; step++) {
        word wanted = 1 + rand() % (bytes >> (rand() % 7));
        if (count > 0 && rand() % 5 < 2)
            giveBack(dPartitionFree);
        else
            require(take(dPartitionAlloc(handle, wanted), wanted) || count > 0 || wanted > most / 2);
    }
    while (count > 0)
        giveBack(dPartitionFree);
    require(take(dPartitionAlloc(handle, most), most));
    count = 0;
}
#endif

int main(void)
{
    /* A correct allocator needs half a second of the CPU. */
    setrlimit(RLIMIT_CPU, &(struct rlimit){ 3, 3 });
    setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
    for (int round = 0; round < ROUNDS; round++)
        playRound();
    return 0;
}
