/* <ctype.h> in the C locale. A class test gives the same non-zero value as glibc's. */

int isupper(int c) { return (c >= 'A' && c <= 'Z') << 8; }
int islower(int c) { return (c >= 'a' && c <= 'z') << 9; }
int isalpha(int c) { return ((c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z')) << 10; }
int isdigit(int c) { return (c >= '0' && c <= '9') << 11; }
int __isdigit(int c) { return c >= '0' && c <= '9'; }
int isxdigit(int c) { return (isdigit(c) || (c >= 'A' && c <= 'F') || (c >= 'a' && c <= 'f')) << 12; }
int isspace(int c) { return (c == ' ' || (c >= '\t' && c <= '\r')) << 13; }
int isprint(int c) { return (c >= ' ' && c <= '~') << 14; }
int isgraph(int c) { return (c > ' ' && c <= '~') << 15; }
int isblank(int c) { return c == ' ' || c == '\t'; }
int iscntrl(int c) { return ((c >= 0 && c < ' ') || c == 127) << 1; }
int ispunct(int c) { return (isgraph(c) && !isalnum(c)) << 2; }
int isalnum(int c) { return (isalpha(c) || isdigit(c)) << 3; }
int isascii(int c) { return c >= 0 && c < 128; }
int tolower(int c) { return c >= 'A' && c <= 'Z' ? c + 32 : c < -1 && c >= -128 ? c + 256 : c; }
int toupper(int c) { return c >= 'a' && c <= 'z' ? c - 32 : c < -1 && c >= -128 ? c + 256 : c; }
int toascii(int c) { return c & 127; }
