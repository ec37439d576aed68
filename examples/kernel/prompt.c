/* A prompt on the serial port, for trying the allocators by hand. */
#include "kernel.h"

#define LINE_SIZE 80

static void readLine(char *line)
{
    int length = 0;
    for (char c = uart_get_char(); c != '\r' && c != '\n'; c = uart_get_char()) {
        if ((c == '\b' || c == 0x7F) && length > 0) {
            length--;
            myPrintk("\b \b");
        } else if (c >= ' ' && c < 0x7F && length < LINE_SIZE - 1) {
            line[length++] = c;
            uart_put_char(c);
        }
    }
    line[length] = '\0';
    uart_put_char('\n');
}

/* If the text starts with this word, moves past it and returns 1. */
static int takeWord(const char **text, const char *word)
{
    const char *at = *text;
    while (*word && *at == *word)
        at++, word++;
    if (*word || (*at && *at != ' '))
        return 0;
    *text = at;
    return 1;
}

/* Reads a number, decimal or with 0x, and moves past it. Returns 0 if there is none. */
static unsigned long takeNumber(const char **text)
{
    const char *at = *text;
    unsigned long value = 0, base = 10;
    while (*at == ' ')
        at++;
    if (at[0] == '0' && at[1] == 'x')
        at += 2, base = 16;
    for (;; at++) {
        char lower = *at | 0x20;
        if (*at >= '0' && *at <= '9')
            value = value * base + *at - '0';
        else if (base == 16 && lower >= 'a' && lower <= 'f')
            value = value * base + lower - 'a' + 10;
        else
            break;
    }
    *text = at;
    return value;
}

static void run(const char *line)
{
    if (takeWord(&line, "malloc")) {
        myPrintk("0x%x\n", malloc(takeNumber(&line)));
    } else if (takeWord(&line, "free")) {
        myPrintk("%s\n", free(takeNumber(&line)) ? "freed" : "refused");
    } else if (takeWord(&line, "walk")) {
        dPartitionWalkByAddr(pMemHandler);
    } else if (takeWord(&line, "pages")) {
        myPrintk("0x%x\n", allocatePages(KERNEL, takeNumber(&line)));
    } else if (takeWord(&line, "release")) {
        unsigned long start = takeNumber(&line);
        myPrintk("%s\n", releasePages(KERNEL, start, takeNumber(&line)) ? "released" : "refused");
    } else if (takeWord(&line, "translate")) {
        myPrintk("0x%x\n", vaddr2paddr(takeNumber(&line)));
    } else if (*line) {
        myPrintk("malloc SIZE | free ADDRESS | walk | pages N | release ADDRESS N | translate ADDRESS\n");
    }
}

void prompt(void)
{
    char line[LINE_SIZE];
    for (;;) {
        myPrintk("> ");
        readLine(line);
        run(line);
    }
}
