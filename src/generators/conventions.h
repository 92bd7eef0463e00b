#pragma once

#include "generators/generator.h"

/// What several generators have in common.
namespace tecs::generators {

/// Whether one of the words stands between underscores in `name`, or ends it, in any letter case.
bool hasWord(const std::string& name, std::initializer_list<std::string_view> words);
bool isInit(const std::string& name);
bool isReset(const std::string& name);

/// Those of `operators` that none of the others reaches.
std::vector<std::string> outermost(Sources& sources, std::vector<std::string> operators);
/// Those that are named like a step function, or all if none is.
std::vector<std::string> likeliestSteps(const std::vector<std::string>& operators);

/// The functions that have a body, of those that are called as `root` is but for their suffix.
std::vector<std::string> siblingsOf(Sources& sources, const std::string& root, std::string_view rootSuffix,
                                    std::initializer_list<std::string_view> suffixes);
/// The first of a step function's `_initialize`, `_reset` and `_ctx_reset`, if it has one.
std::vector<std::string> initBesideStep(Sources& sources, const std::string& root);
/// Of the functions in the root's file that `admits`, the one that shares the longest start with the root, if any.
std::vector<std::string> nearestInFile(Sources& sources, const std::string& root,
                                       const std::function<bool(const frontend::FunctionInfo&)>& admits);

/// Whether a file, or the header that is called like it, has this text in it.
bool includesByItsHeader(sources::Folder& folder, const std::filesystem::path& file, std::string_view sign);

/// The functions with a body whose names have this text in them.
std::vector<std::string> functionsWith(Sources& sources, std::string_view part);
/// With a blank for each comment.
std::string withoutComments(std::string_view text);
/// The word before each `;` outside comments, and before the lengths of an array.
std::set<std::string> declaredIn(std::string_view text);
/// Gives Boolean types to the integer ports of these names, where the generator writes a Boolean as an `int`.
void markAsBoolean(ir::Program& program, const std::set<std::string>& names);

/// A parameter is an output if the code writes through it, else an input.
void addByUse(harness::Ports& ports, const frontend::Parameter& parameter, const std::string& variable);
/// Makes a port of a global that the cycle uses and nothing defines. Whether it is one.
bool addIfUndefined(harness::Ports& ports, const frontend::GlobalInfo& global);

}  // namespace tecs::generators
