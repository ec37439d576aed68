# make        builds output/myOS.elf
# make run    boots it in QEMU, with its prompt on this terminal (Ctrl+A, then X, ends QEMU)
#
# On macOS or an ARM machine, use a cross compiler: make CROSS=i686-elf-

CROSS  ?=
CC      = $(CROSS)gcc
LD      = $(CROSS)ld
# -g and -O0 let Memory Lab name the line of a bug.
CFLAGS  = -m32 -std=gnu11 -g -O0 -Wall -Wextra -ffreestanding -fno-builtin -fno-pic -fno-stack-protector \
          -fno-asynchronous-unwind-tables $(EXTRA_CFLAGS)
OBJECTS = output/start.o $(patsubst %.c,output/%.o,$(wildcard *.c))

output/myOS.elf: $(OBJECTS) kernel.ld
	$(LD) -m elf_i386 -z noexecstack -T kernel.ld -o $@ $(OBJECTS)

output/%.o: %.c kernel.h
	@mkdir -p output
	$(CC) $(CFLAGS) -c -o $@ $<

output/%.o: %.S
	@mkdir -p output
	$(CC) $(CFLAGS) -c -o $@ $<

run: output/myOS.elf
	qemu-system-i386 -kernel $< -display none -net none -serial mon:stdio

clean:
	rm -rf output

.PHONY: run clean
