#ifndef __CFC_STDALIGN_H
#define __CFC_STDALIGN_H
#define alignas _Alignas
#define alignof _Alignof
#endif
