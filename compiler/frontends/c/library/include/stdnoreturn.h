#ifndef __CFC_STDNORETURN_H
#define __CFC_STDNORETURN_H
#define noreturn _Noreturn
#endif
