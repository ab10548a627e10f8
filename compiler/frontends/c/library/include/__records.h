/* The library's own records. A function that names one gets this text in front. */
struct __entry { char *name, *data; long length; };
struct __stream { struct __entry *entry; long position; int reads, writes, appends, is_at_end, has_failed; };
