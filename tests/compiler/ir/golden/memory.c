#include <assert.h>
float half(int n) { return n / 2.0f; }
int main(void) {
    float a[2];
    a[1] = half(3);
    assert(a[1] > 1);
}
