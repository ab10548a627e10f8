#ifndef __CFC_STDLIB_H
#define __CFC_STDLIB_H
#include <stddef.h>
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
typedef struct __div { int quot, rem; } div_t;
#define div(top, bottom) ({ int __top = (top), __bottom = (bottom); (div_t){__top / __bottom, __top % __bottom}; })
#endif
