#include "kernel.h"

/* start.S calls this, with interrupts off. They stay off: nothing here needs them. */
void osStart(void)
{
    pMemInit();
    pagingInit();
    myPrintk("Example kernel. Type help for the commands.\n");
    prompt();
}
