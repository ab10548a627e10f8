#ifndef __CFC_TIME_H
#define __CFC_TIME_H
/* Often included and not used. Calling time or clock is refused: a test must give the same result each time. */
#include <stddef.h>
typedef long time_t, clock_t;
#define CLOCKS_PER_SEC 1000000L
#endif
