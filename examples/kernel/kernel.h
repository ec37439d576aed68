/* What the parts of the kernel offer each other. As in the course, an address is an unsigned long, and 0 is failure. */
#ifndef KERNEL_H
#define KERNEL_H

/* serial.c */
void uart_put_char(char c);
char uart_get_char(void);
void myPrintk(const char *format, ...);

/* heap.c */
extern unsigned long pMemHandler;
void pMemInit(void);
unsigned long malloc(unsigned long size);
unsigned long free(unsigned long start);

/* dPartition.c: blocks of any size */
unsigned long dPartitionInit(unsigned long start, unsigned long totalSize);
unsigned long dPartitionAlloc(unsigned long dp, unsigned long size);
unsigned long dPartitionFree(unsigned long dp, unsigned long start);
void dPartitionWalkByAddr(unsigned long dp);

/* eFPartition.c: blocks of one size */
unsigned long eFPartitionTotalSize(unsigned long perSize, unsigned long n);
unsigned long eFPartitionInit(unsigned long start, unsigned long perSize, unsigned long n);
unsigned long eFPartitionAlloc(unsigned long handle);
unsigned long eFPartitionFree(unsigned long handle, unsigned long start);
void eFPartitionWalkByAddr(unsigned long handle);

/* pool.c: pages, with a bit for each */
#define PAGE_SIZE 4096

typedef struct Pool {
    unsigned long start;
    unsigned long pages;
    unsigned char *bitmap;
} Pool;

unsigned char *poolInit(Pool *pool, unsigned long start, unsigned long pages, unsigned char *bitmap);
unsigned long poolTake(Pool *pool, unsigned long n);
int poolHolds(Pool *pool, unsigned long start, unsigned long n);
void poolGive(Pool *pool, unsigned long start, unsigned long n);

/* paging.c */
enum PoolType { USER, KERNEL };

void pagingInit(void);
unsigned long allocatePhysicalPages(enum PoolType type, unsigned long n);
unsigned long releasePhysicalPages(enum PoolType type, unsigned long start, unsigned long n);
unsigned long allocatePages(enum PoolType type, unsigned long n);
unsigned long releasePages(enum PoolType type, unsigned long start, unsigned long n);
unsigned long vaddr2paddr(unsigned long address);
unsigned long toPDE(unsigned long address);
unsigned long toPTE(unsigned long address);

/* prompt.c */
void prompt(void);

#endif
