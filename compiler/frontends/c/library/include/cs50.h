#ifndef __CFC_CS50_H
#define __CFC_CS50_H
#include <float.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
typedef char *string;
#endif
