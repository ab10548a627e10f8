/* The exact part of <math.h>. sqrt, pow and the transcendental functions are operations of the IR. */

int isnan(double x) { return x != x; }
int isinf(double x) { return (x == 1e999) - (x == -1e999); }
int isfinite(double x) { return x > -1e999 && x < 1e999; }
int signbit(double x) { return *(long *)&x < 0; }
double fabs(double x) { return x < 0 ? -x : x == 0 ? 0 : x; }
double copysign(double size, double sign) { return signbit(size) == signbit(sign) ? size : -size; }
double fmin(double a, double b) { return a < b || b != b ? a : b; }
double fmax(double a, double b) { return a > b || b != b ? a : b; }

/* After a function of `a` and `b`, in a program that reads errno. Some results `may_vanish` though they are never zero. */
void __set_errno(double result, double a, double b, int may_vanish) {
    if (result != result && a == a && b == b) *__errno_location() = 33;
    else if (isfinite(a) && isfinite(b) && (isinf(result) || (may_vanish && result == 0 && a != 0))) *__errno_location() = 34;
}

double trunc(double x) {
    if (!(x > -0x1p52 && x < 0x1p52) || x == 0) return x;
    return x < 0 && x > -1 ? -0.0 : (double)(long)x;
}

double floor(double x) {
    double whole = trunc(x);
    return whole > x ? whole - 1 : whole;
}

double ceil(double x) { return -floor(-x); }

double round(double x) {
    double whole = trunc(x);
    return x - whole >= 0.5 ? whole + 1 : x - whole <= -0.5 ? whole - 1 : whole;
}

double rint(double x) { return x > 0 && x < 0x1p52 ? x + 0x1p52 - 0x1p52 : x < 0 && x > -0x1p52 ? -(0x1p52 - x - 0x1p52) : x; }
double nearbyint(double x) { return rint(x); }
long lround(double x) { return round(x); }
long llround(double x) { return round(x); }
long lrint(double x) { return rint(x); }
double ldexp(double x, int exponent) { return x * pow(2, exponent / 2) * pow(2, exponent - exponent / 2); }

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

float fabsf(float x) { return x < 0 ? -x : x == 0 ? 0 : x; }
float fminf(float a, float b) { return fmin(a, b); }
float fmaxf(float a, float b) { return fmax(a, b); }
float truncf(float x) { return trunc(x); }
float floorf(float x) { return floor(x); }
float ceilf(float x) { return ceil(x); }
float roundf(float x) { return round(x); }
long lroundf(float x) { return round(x); }

long double fabsl(long double x) { return x < 0 ? -x : x == 0 ? 0 : x; }
long double fminl(long double a, long double b) { return a < b || b != b ? a : b; }
long double fmaxl(long double a, long double b) { return a > b || b != b ? a : b; }

long double truncl(long double x) {
    if (!(x > -0x1p63 && x < 0x1p63) || x == 0) return x;
    return x < 0 && x > -1 ? -0.0L : (long double)(long)x;
}

long double floorl(long double x) {
    long double whole = truncl(x);
    return whole > x ? whole - 1 : whole;
}

long double ceill(long double x) { return -floorl(-x); }

long double roundl(long double x) {
    long double whole = truncl(x);
    return x - whole >= 0.5 ? whole + 1 : x - whole <= -0.5 ? whole - 1 : whole;
}

long double rintl(long double x) { return x > 0 && x < 0x1p63 ? x + 0x1p63 - 0x1p63 : x < 0 && x > -0x1p63 ? -(0x1p63 - x - 0x1p63) : x; }
long lroundl(long double x) { return roundl(x); }
long llroundl(long double x) { return roundl(x); }
int __isinfl(long double x) { return (x == 1e999) - (x == -1e999); }
int __isfinitel(long double x) { return x > -1e999 && x < 1e999; }

long llrint(double x) { return rint(x); }
double fdim(double a, double b) { return a > b ? a - b : 0; }
