#ifndef __CFC_SETJMP_H
#define __CFC_SETJMP_H
typedef long jmp_buf[1];
#endif
