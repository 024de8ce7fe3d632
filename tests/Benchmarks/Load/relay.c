/* The yardstick for the fan-out benchmark: it writes each line from the partner to every user, and does nothing else. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static int users[10000];

int main(void) {
    struct sockaddr_in here = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof here;
    int door = socket(AF_INET, SOCK_STREAM, 0), yes = 1, count = 0, caller;
    if (bind(door, (struct sockaddr *)&here, size) || listen(door, 64) || getsockname(door, (struct sockaddr *)&here, &size)) {
        perror("relay");
        return 1;
    }
    printf("127.0.0.1:%d\n", ntohs(here.sin_port));
    fflush(stdout);

    /* The benchmark logs its users in one by one, with more prompts than any needs, and the partner last. */
    char line[256] = "";
    while ((caller = accept(door, NULL, NULL)) >= 0 && read(caller, line, sizeof line) > 0 && strncmp(line, "GB7FED", 6)) {
        setsockopt(caller, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
        dprintf(caller, ">>>>");
        users[count++] = caller;
    }
    dprintf(caller, "PC22^\r\n");

    FILE *partner = fdopen(caller, "r");
    while (fgets(line, sizeof line, partner)) {
        for (char *caret = line; (caret = strchr(caret, '^'));) *caret = ' ';
        size_t length = strlen(line);
        for (int user = 0; user < count; user++)
            if (write(users[user], line, length) < 0) return 1;
    }
}
