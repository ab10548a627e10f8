/* Once it is declared, isdigit is glibc's and not gcc's own, which gives 1. */
int isdigit(int);
