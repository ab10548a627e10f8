#define STEP 2
int main(void) {
    int n;
    scanf("%d", &n);
    while (n > 0)
        n -= STEP;
    printf("%d\n", n);
}
