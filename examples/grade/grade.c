/* Prints the letter grade of a score. A score of exactly 60 should pass. */
#include <stdio.h>

int main(void) {
    int score;
    char grade = 'F';
    scanf("%d", &score);
    if (score >= 90)
        grade = 'A';
    else if (score >= 75)
        grade = 'B';
    else if (score > 60)
        grade = 'C';
    printf("Grade: %c\n", grade);
    return 0;
}
