#ifndef __CFC_STDARG_H
#define __CFC_STDARG_H
#define va_list __va_list
#define va_start(list, last) __va_start(list)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_copy(to, from) ((to) = (from))
#define va_end(list) ((void)0)
typedef char *__va_list;
#endif
