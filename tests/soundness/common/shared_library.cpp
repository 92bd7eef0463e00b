#include "soundness/common/shared_library.h"

#include <dlfcn.h>

#include <stdexcept>

namespace tecs::soundness {

SharedLibrary::SharedLibrary(const std::filesystem::path& file) : handle_(dlopen(file.c_str(), RTLD_NOW)) {
  if (handle_ == nullptr) throw std::runtime_error(dlerror());
}

SharedLibrary::~SharedLibrary() { dlclose(handle_); }

void* SharedLibrary::addressOf(const std::string& name) const {
  void* address = dlsym(handle_, name.c_str());
  if (address == nullptr) throw std::runtime_error("the twin has no " + name);
  return address;
}

}  // namespace tecs::soundness
