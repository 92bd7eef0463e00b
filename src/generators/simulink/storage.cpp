#include "generators/simulink/storage.h"

#include "generators/simulink/reading.h"

namespace tecs::generators::simulink {

Storage storageOf(std::string_view type) {
  // The model's name follows, unless the names were made short.
  const std::string name = firstWordOf(type.starts_with("struct ") ? after("struct ", type) : type) + "_";
  if (startsWithAny(name, {"ExtU", "ExternalInputs"})) return Storage::Inputs;
  if (startsWithAny(name, {"ExtY", "ExternalOutputs"})) return Storage::Outputs;
  if (startsWithAny(name, {"P_", "Parameters_", "InstP_"})) return Storage::Parameters;
  if (startsWithAny(name, {"RT_MODEL", "tag_RTM"})) return Storage::Model;
  if (startsWithAny(name, {"DW_", "D_Work", "BlockIO", "PrevZC", "ARID_DEF", "ContinuousStates_"}))
    return Storage::Work;
  // A user's bus may start with one of these letters, too.
  const bool isOwn = name.size() == 2 || name.ends_with("_T_");
  return isOwn && startsWithAny(name, {"B_", "X_"}) ? Storage::Work : Storage::Other;
}

Storage storageBehind(std::string_view field) {
  if (field == "inputs") return Storage::Inputs;
  if (field == "outputs") return Storage::Outputs;
  if (field == "defaultParam" || field.ends_with("InstP_ref")) return Storage::Parameters;
  const bool isWork = field == "dwork" || field == "blockIO" || field == "prevZCSigState" || field == "contStates" ||
                      field == "contStateDisabled";
  return isWork ? Storage::Work : Storage::Other;
}

}  // namespace tecs::generators::simulink
