#ifndef __CFC_LOCALE_H
#define __CFC_LOCALE_H
/* Often included and not used. Calling setlocale is refused. */
#define LC_ALL 6
#endif
