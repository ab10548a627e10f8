#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SHOW(call) (errno = 0, value = call, printf("%s: %d\n", #call, errno))

int main(void) {
    double value;
    double zero = 0, large = 1e9;
    SHOW(sqrt(zero - 1));
    SHOW(sqrt(zero));
    SHOW(log(zero));
    SHOW(log(zero + 1));
    SHOW(log10(-large));
    SHOW(acos(large));
    SHOW(exp(large));
    SHOW(exp(-large));
    SHOW(expf(zero + 100));
    SHOW(pow(zero, large));
    SHOW(pow(zero, -3));
    SHOW(pow(-large, 0.5));
    SHOW(fmod(large, zero));
    SHOW(sqrt(NAN + zero));
    long size = -1;
    char *block = malloc(8);
    SHOW(malloc(size) != NULL);
    SHOW(realloc(block, size) != NULL);
    block[0] = 0;
    printf("%g %d\n", value, strcmp("a", "z"));
    return 0;
}
