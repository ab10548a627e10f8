#ifndef __CFC_STDDEF_H
#define __CFC_STDDEF_H
#define NULL ((void *)0)
typedef unsigned long size_t;
typedef long ptrdiff_t, ssize_t;
#endif
