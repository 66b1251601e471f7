/* A host over lilv, with a worker thread, that follows a script.
   usage: lv2_host URI CALL STEP... < in.f32 > out.f32, where a step is one of
     set PATH, get, gain DB, run FRAMES, wait (for the worker), save FOLDER, restore FILE, report.
   It prints what the plug-in tells it to standard error. It fails if the audio thread allocates. */
#include <lilv/lilv.h>
#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/options/options.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { kRate = 48000, kMostCall = 4096, kMessageBytes = 8192 };

static _Thread_local int is_audio;

static void require(int holds, const char* what) {
  if (holds) return;
  is_audio = 0;
  fprintf(stderr, "failed: %s\n", what);
  _exit(1);
}

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_memalign(size_t, size_t);
void __libc_free(void*);
static void leave_audio_alone(void) { require(!is_audio, "no allocation on the audio thread"); }
void* malloc(size_t size) { return leave_audio_alone(), __libc_malloc(size); }
void* calloc(size_t count, size_t size) { return leave_audio_alone(), __libc_calloc(count, size); }
void* aligned_alloc(size_t step, size_t size) {
  return leave_audio_alone(), __libc_memalign(step, size);
}
void free(void* memory) { leave_audio_alone(), __libc_free(memory); }

static char* uris[256];

static LV2_URID urid(const char* uri) {
  LV2_URID id = 1;
  while (uris[id] != NULL && strcmp(uris[id], uri) != 0) ++id;
  if (uris[id] == NULL) uris[id] = strdup(uri);
  return id;
}
static LV2_URID map_uri(void* unused, const char* uri) { return (void)unused, urid(uri); }
static const char* unmap_uri(void* unused, LV2_URID id) { return (void)unused, uris[id]; }

static LilvInstance* instance;
static const LV2_Worker_Interface* worker;
static int ends[2]; /* of the queues: the audio thread's, and the worker's */
static atomic_int jobs;

static LV2_Worker_Status post(void* end, uint32_t size, const void* bytes) {
  if (end == &ends[0]) ++jobs;
  return write(*(int*)end, bytes, size) == size ? LV2_WORKER_SUCCESS : LV2_WORKER_ERR_NO_SPACE;
}

static void* work(void* unused) {
  static char message[kMessageBytes];
  for (ssize_t size; (size = read(ends[1], message, sizeof message)) > 0; --jobs)
    worker->work(lilv_instance_get_handle(instance), post, &ends[1], size, message);
  return unused;
}

static LV2_Atom_Forge forge;
static LV2_Atom_Forge_Frame events;
static uint64_t control[kMessageBytes / 8], notify[kMessageBytes / 8];
static float audio[2][kMostCall]; /* both in and out */

static void clear_events(void) {
  lv2_atom_forge_set_buffer(&forge, (uint8_t*)control, sizeof control);
  lv2_atom_forge_sequence_head(&forge, &events, 0);
}

static void add_message(const char* type, const char* path) {
  LV2_Atom_Forge_Frame object;
  lv2_atom_forge_frame_time(&forge, 0);
  lv2_atom_forge_object(&forge, &object, 0, urid(type));
  lv2_atom_forge_key(&forge, urid(LV2_PATCH__property));
  lv2_atom_forge_urid(&forge, urid("urn:fast-filters:convolver#response"));
  if (path != NULL) {
    lv2_atom_forge_key(&forge, urid(LV2_PATCH__value));
    lv2_atom_forge_path(&forge, path, strlen(path));
  }
  lv2_atom_forge_pop(&forge, &object);
}

/* The worker's answers are handed over only here, so that a script says when they arrive. */
static void wait_for_worker(void) {
  while (jobs > 0) usleep(1000);
  char answer[64];
  is_audio = 1;
  for (ssize_t size; (size = recv(ends[0], answer, sizeof answer, MSG_DONTWAIT)) > 0;)
    worker->work_response(lilv_instance_get_handle(instance), size, answer);
  is_audio = 0;
}

static void run_once(int channels, int frames) {
  static float both[2 * kMostCall];
  require(fread(both, sizeof(float) * channels, frames, stdin) == (size_t)frames, "enough input");
  for (int i = 0; i < frames * channels; ++i) audio[i % channels][i / channels] = both[i];
  LV2_Atom_Sequence* told = (LV2_Atom_Sequence*)notify;
  told->atom = (LV2_Atom){sizeof notify - sizeof(LV2_Atom), forge.Chunk};
  is_audio = 1;
  lilv_instance_run(instance, frames);
  is_audio = 0;
  clear_events();
  LV2_ATOM_SEQUENCE_FOREACH(told, event) {
    const LV2_Atom* path = NULL;
    lv2_atom_object_get((const LV2_Atom_Object*)&event->body, urid(LV2_PATCH__value), &path, 0);
    fprintf(stderr, "playing %s\n", path != NULL ? (const char*)(path + 1) : "?");
  }
  for (int i = 0; i < frames * channels; ++i) both[i] = audio[i % channels][i / channels];
  fwrite(both, sizeof(float) * channels, frames, stdout);
}

int main(int argc, char** argv) {
  require(argc > 2, "a URI and a call size");
  const int32_t call = atoi(argv[2]);
  LV2_URID_Map map = {NULL, map_uri};
  LV2_URID_Unmap unmap = {NULL, unmap_uri};
  LV2_Worker_Schedule schedule = {&ends[0], post};
  LV2_Options_Option options[] = {{LV2_OPTIONS_INSTANCE, 0, urid(LV2_BUF_SIZE__nominalBlockLength),
                                   4, urid(LV2_ATOM__Int), &call},
                                  {0}};
  const LV2_Feature* features[] = {&(LV2_Feature){LV2_URID__map, &map},
                                   &(LV2_Feature){LV2_WORKER__schedule, &schedule},
                                   &(LV2_Feature){LV2_OPTIONS__options, options}, NULL};
  LilvWorld* world = lilv_world_new();
  lilv_world_load_all(world);
  const LilvPlugin* plugin =
      lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), lilv_new_uri(world, argv[1]));
  require(plugin != NULL && lilv_plugin_verify(plugin) && lilv_plugin_has_latency(plugin),
          "a sound plug-in");
  instance = lilv_plugin_instantiate(plugin, kRate, features);
  require(instance != NULL, "an instance");
  worker = lilv_instance_get_extension_data(instance, LV2_WORKER__interface);

  float latency = -1, gain = 0;
  const struct {
    const char* symbol;
    void* data;
  } ports[] = {{"control", control},   {"notify", notify},     {"gain", &gain},
               {"in", audio[0]},       {"out", audio[0]},      {"left_in", audio[0]},
               {"left_out", audio[0]}, {"right_in", audio[1]}, {"right_out", audio[1]}};
  for (size_t i = 0; i < sizeof ports / sizeof *ports; ++i) {
    const LilvPort* port =
        lilv_plugin_get_port_by_symbol(plugin, lilv_new_string(world, ports[i].symbol));
    if (port != NULL)
      lilv_instance_connect_port(instance, lilv_port_get_index(plugin, port), ports[i].data);
  }
  lilv_instance_connect_port(instance, lilv_plugin_get_latency_port_index(plugin), &latency);
  const int channels = (int)lilv_plugin_get_num_ports_of_class(
                           plugin, lilv_new_uri(world, LV2_CORE__AudioPort), NULL) /
                       2;

  pthread_t thread;
  require(socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends) == 0 &&
              pthread_create(&thread, NULL, work, NULL) == 0,
          "a worker");
  lv2_atom_forge_init(&forge, &map);
  clear_events();
  lilv_instance_activate(instance);
  for (char** step = argv + 3; *step != NULL; ++step) {
    if (strcmp(*step, "set") == 0) {
      add_message(LV2_PATCH__Set, *++step);
    } else if (strcmp(*step, "get") == 0) {
      add_message(LV2_PATCH__Get, NULL);
    } else if (strcmp(*step, "gain") == 0) {
      gain = strtof(*++step, NULL);
    } else if (strcmp(*step, "run") == 0) {
      int left = atoi(*++step);
      do run_once(channels, left < call ? left : call);
      while ((left -= call) > 0);
    } else if (strcmp(*step, "wait") == 0) {
      wait_for_worker();
    } else if (strcmp(*step, "save") == 0) {
      const char* folder = *++step;
      LilvState* state = lilv_state_new_from_instance(plugin, instance, &map, NULL, folder, folder,
                                                      folder, NULL, NULL, LV2_STATE_IS_POD, NULL);
      require(state != NULL &&
                  lilv_state_save(world, &map, &unmap, state, NULL, folder, "state.ttl") == 0,
              "a saved state");
    } else if (strcmp(*step, "restore") == 0) {
      LilvState* state = lilv_state_new_from_file(world, &map, NULL, *++step);
      require(state != NULL, "a state to restore");
      lilv_state_restore(state, instance, NULL, NULL, 0, NULL);
    } else {
      require(strcmp(*step, "report") == 0, "a known step");
      const struct mallinfo2 heap = mallinfo2();
      fprintf(stderr, "latency %g heap %zu\n", latency, heap.uordblks + heap.hblkhd);
    }
  }
  close(ends[0]);
  pthread_join(thread, NULL);
  lilv_instance_deactivate(instance);
  lilv_instance_free(instance);
  return 0;
}
