#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 201112L
#define __x86_64__ 1
#define __linux__ 1
#define __unix__ 1
#define __extension__
#define __inline inline
#define __inline__ inline
#define __restrict restrict
#define __restrict__ restrict
#define __builtin_expect(value, expected) (value)
