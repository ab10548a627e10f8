/* The library's own records. A function that names one gets this text in front. */
struct __entry { char *name, *data; long length; };
/* `position` counts the `held` bytes in `buffer`, which the file does not have yet. `buffering` is as for setvbuf. */
struct __stream {
    struct __entry *entry;
    struct __stream *next;
    char *buffer;
    long position;
    int held, buffering, reads, writes, appends, is_at_end, has_failed;
};
