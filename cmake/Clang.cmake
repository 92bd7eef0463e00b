# The targets `llvm` and `clang`. Debian's own CMake files for them need every LLVM tool installed.
set(TECS_LLVM_ROOT /usr/lib/llvm-19 CACHE PATH "Where LLVM and Clang 19 are installed")
find_library(TECS_LLVM LLVM PATHS ${TECS_LLVM_ROOT}/lib NO_DEFAULT_PATH REQUIRED)
find_library(TECS_CLANG clang-cpp PATHS ${TECS_LLVM_ROOT}/lib NO_DEFAULT_PATH REQUIRED)

add_library(llvm INTERFACE)
target_include_directories(llvm SYSTEM INTERFACE ${TECS_LLVM_ROOT}/include)
target_link_libraries(llvm INTERFACE ${TECS_LLVM})

add_library(clang INTERFACE)
target_link_libraries(clang INTERFACE llvm ${TECS_CLANG})
target_compile_definitions(clang INTERFACE NDEBUG TECS_CLANG_RESOURCES="${TECS_LLVM_ROOT}/lib/clang/19")
