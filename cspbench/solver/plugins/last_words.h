/* Writes a prepared text to standard error when the process crashes, and then lets the signal take its course.
   Python's own handlers run only once the C code has returned, which after a crash it never does. */
#include <signal.h>
#include <string.h>
#include <unistd.h>

static const char *volatile last_words[NSIG];
static struct sigaction earlier_actions[NSIG];
/* After an overflow, the thread's own stack has no room for a handler. */
static char spare_stack[1 << 17];

static void say_last_words(int number) {
    const char *text = last_words[number];
    ssize_t written;
    while (*text && (written = write(STDERR_FILENO, text, strlen(text))) > 0) text += written;
    sigaction(number, &earlier_actions[number], NULL);
    raise(number);
}

/* The caller keeps the text alive, and is the thread that may crash. */
static void leave_last_words(int number, const char *text) {
    stack_t stack;
    if (!sigaltstack(NULL, &stack) && stack.ss_flags & SS_DISABLE)
        sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    int is_first = !last_words[number];
    last_words[number] = text;
    /* Only once: a handler that came later may hand the signal back to this one. */
    if (is_first) {
        struct sigaction action = {.sa_handler = say_last_words, .sa_flags = SA_ONSTACK};
        sigfillset(&action.sa_mask);
        sigaction(number, &action, &earlier_actions[number]);
    }
}
