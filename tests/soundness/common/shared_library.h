#pragma once

#include <filesystem>
#include <string>

namespace tecs::soundness {

/// Compiled C, loaded into this process. Its static memory starts afresh each time that it is loaded.
class SharedLibrary {
 public:
  explicit SharedLibrary(const std::filesystem::path& file);
  SharedLibrary(const SharedLibrary&) = delete;
  SharedLibrary& operator=(const SharedLibrary&) = delete;
  ~SharedLibrary();

  /// `Type` is that of the function or the variable.
  template <class Type>
  Type* symbol(const std::string& name) const {
    return reinterpret_cast<Type*>(addressOf(name));
  }

 private:
  void* addressOf(const std::string& name) const;

  void* handle_;
};

}  // namespace tecs::soundness
