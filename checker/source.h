#pragma once

#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include "glue.h"
#include "shape.h"

namespace checker {

/// What both compilers are told. No built-ins, so that the C library is called and never folded.
inline const std::vector<std::string> kCodeFlags{"-O0",          "-w",      "-std=gnu11", "-ffp-contract=off",
                                                 "-fno-builtin", "-fcommon"};

/// Checks that the copy is the user's code, and what each mark means. Gives the types of the variables.
Shapes readMarkedCopy(const fs::path& code, Certificate& certificate, Glue& glue);

/// For each unit, what follows the compiler's name and kCodeFlags. It writes into `folder` the files that they name.
std::vector<std::vector<std::string>> unitsToBuild(const Certificate& certificate, const Glue& glue,
                                                   const Scalars& ports, bool forProofs, const fs::path& folder);

/// The whole program, as Clang compiles and LLVM links it.
std::unique_ptr<llvm::Module> compileProgram(Certificate& certificate,
                                             const std::vector<std::vector<std::string>>& units,
                                             llvm::LLVMContext& context);

}  // namespace checker
