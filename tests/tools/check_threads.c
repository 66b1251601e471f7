/* usage: check_threads LIBRARY
   The blur's threads serve several callers, survive a fork, end when idle, and let it be unloaded.
 */
#include <dirent.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { kSide = 1536, kArea = kSide * kSide, kThreads = 4, kCallers = 3 };

typedef int Blur(const void*, ptrdiff_t, void*, ptrdiff_t, int, int, int, int, float, float, int,
                 int);
static Blur* blur;
static unsigned char image[kArea], expected[kArea];

static void require(int holds, const char* what) {
  if (holds) return;
  fprintf(stderr, "untrue: %s\n", what);
  _exit(1);
}

static void blur_into(unsigned char* out, int threads) {
  require(blur(image, kSide, out, kSide, kSide, kSide, 1, 0, 3, 3, 2, threads) == 0, "it succeeds");
}

static void* blur_often(void* unused) {
  unsigned char* out = malloc(kArea);
  for (int call = 0; call < 10; ++call) {
    memset(out, 0, kArea);
    blur_into(out, kThreads);
    require(memcmp(out, expected, kArea) == 0, "threads do not change the result");
  }
  free(out);
  return unused;
}

static int count_threads(void) {
  DIR* tasks = opendir("/proc/self/task");
  int count = 0;
  for (const struct dirent* task; (task = readdir(tasks)) != NULL;) count += task->d_name[0] != '.';
  closedir(tasks);
  return count;
}

/* If they never end, the alarm ends the test. */
static void wait_until_alone(void) {
  while (count_threads() > 1) usleep(1000);
}

int main(int count, char** arguments) {
  alarm(120);
  void* library = count == 2 ? dlopen(arguments[1], RTLD_NOW) : NULL;
  require(library != NULL, "the library loads");
  blur = (Blur*)dlsym(library, "ffblur");
  for (int i = 0; i < kArea; ++i) image[i] = (unsigned char)rand();
  blur_into(expected, 1);
  require(count_threads() == 1, "one thread starts no other");

  pthread_t callers[kCallers];
  for (int i = 0; i < kCallers; ++i) pthread_create(&callers[i], NULL, blur_often, NULL);
  for (int i = 0; i < kCallers; ++i) pthread_join(callers[i], NULL);

  if (fork() == 0) {
    alarm(120);
    blur_often(NULL);
    exit(0);
  }
  int status = 1;
  require(wait(&status) > 0 && status == 0, "a child blurs and exits");

  wait_until_alone();
  blur_often(NULL);
  dlclose(library);
  require(dlopen(arguments[1], RTLD_NOW | RTLD_NOLOAD) == NULL, "the library is unloaded");
  wait_until_alone();
  return 0;
}
