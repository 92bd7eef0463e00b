#include "frontend/deep_stack.h"

#include <pthread.h>

#include <exception>

namespace tecs::frontend {

namespace {

/// Only the pages that are touched take memory.
constexpr size_t kStackBytes = size_t{1} << 30;
constexpr size_t kLeastStackBytes = size_t{16} << 20;

struct Job {
  const std::function<void()>& work;
  std::exception_ptr failure;
};

void* perform(void* argument) {
  Job& job = *static_cast<Job*>(argument);
  try {
    job.work();
  } catch (...) {
    job.failure = std::current_exception();
  }
  return nullptr;
}

bool performWith(size_t stackBytes, Job& job) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stackBytes);
  pthread_t thread{};
  const bool started = pthread_create(&thread, &attributes, perform, &job) == 0;
  pthread_attr_destroy(&attributes);
  if (started) pthread_join(thread, nullptr);
  return started;
}

}  // namespace

void onDeepStack(const std::function<void()>& work) {
  Job job{work};
  // Under a limit on address space, a smaller stack has to do.
  size_t bytes = kStackBytes;
  while (bytes >= kLeastStackBytes && !performWith(bytes, job)) bytes /= 4;
  if (bytes < kLeastStackBytes) perform(&job);
  if (job.failure) std::rethrow_exception(job.failure);
}

}  // namespace tecs::frontend
