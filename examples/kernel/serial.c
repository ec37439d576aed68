/* Input and output on the first serial port, by polling. */
#include <stdarg.h>
#include "kernel.h"

#define COM1_DATA   0x3F8
#define COM1_STATUS 0x3FD
#define HAS_INPUT   0x01
#define CAN_SEND    0x20

static unsigned char inb(unsigned short port)
{
    unsigned char value;
    __asm__ volatile("inb %1, %0" : "=a"(value) : "Nd"(port));
    return value;
}

static void outb(unsigned short port, unsigned char value)
{
    __asm__ volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

void uart_put_char(char c)
{
    if (c == '\n')
        uart_put_char('\r');
    while (!(inb(COM1_STATUS) & CAN_SEND))
        ;
    outb(COM1_DATA, c);
}

char uart_get_char(void)
{
    while (!(inb(COM1_STATUS) & HAS_INPUT))
        ;
    return inb(COM1_DATA);
}

static void putHex(unsigned long value)
{
    if (value >= 16)
        putHex(value / 16);
    uart_put_char("0123456789abcdef"[value % 16]);
}

/* A small printf. It knows %x and %s. */
void myPrintk(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    for (; *format; format++) {
        if (format[0] == '%' && format[1] == 'x') {
            putHex(va_arg(values, unsigned long));
            format++;
        } else if (format[0] == '%' && format[1] == 's') {
            for (const char *text = va_arg(values, const char *); *text; text++)
                uart_put_char(*text);
            format++;
        } else {
            uart_put_char(*format);
        }
    }
    va_end(values);
}
