int main(int argc, char **argv) {
    switch (argc) {
    case 1: goto done;
    default: break;
    }
done:
    return 0;
}
