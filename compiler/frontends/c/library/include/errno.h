#ifndef __CFC_ERRNO_H
#define __CFC_ERRNO_H
/* errno itself is not modelled, so a program that reads it is refused. */
#define EDOM 33
#define ERANGE 34
#endif
