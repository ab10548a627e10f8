#ifndef __CFC_ERRNO_H
#define __CFC_ERRNO_H
#define errno (*__errno_location())
#define EPERM 1
#define ENOENT 2
#define EIO 5
#define EBADF 9
#define ENOMEM 12
#define EACCES 13
#define EEXIST 17
#define EINVAL 22
#define EDOM 33
#define ERANGE 34
#define ENOSPC 28
#define ENODATA 61
#define EOVERFLOW 75
#define ENOBUFS 105
#endif
