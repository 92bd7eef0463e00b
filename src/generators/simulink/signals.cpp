#include "generators/simulink/signals.h"

#include <algorithm>

#include "generators/conventions.h"
#include "generators/simulink/reading.h"
#include "generators/simulink/storage.h"
#include "support/error.h"
#include "support/text.h"

namespace tecs::generators::simulink {

namespace {

using frontend::GlobalInfo;
using frontend::Object;
using harness::Direction;

std::optional<Direction> directionOf(Storage storage) {
  if (storage == Storage::Inputs) return Direction::Input;
  if (storage == Storage::Outputs) return Direction::Output;
  return std::nullopt;
}

/// The text around a global's definition: from the one before it, and to the end of its own line.
std::pair<std::string_view, std::string_view> commentsOn(sources::Folder& folder, const GlobalInfo& global) {
  const std::string_view text = folder.text(global.file);
  for (const size_t at : placesOf(global.object.name, text)) {
    const std::string_view rest = text.substr(at + global.object.name.size());
    if (!rest.starts_with(';') && !rest.starts_with('[')) continue;
    const size_t start = text.rfind(';', at) + 1;
    return {text.substr(start, at - start), rest.substr(0, rest.find('\n'))};
  }
  return {};
}

/// A model may give its structs any names, but the comments before them stay.
Storage storageIn(sources::Folder& folder, const GlobalInfo& global) {
  const Storage storage = storageOf(global.object.declaration);
  if (storage != Storage::Other || global.object.fields.empty()) return storage;
  const std::string_view comment = commentsOn(folder, global).first;
  if (contains(comment, "External inputs (root inport")) return Storage::Inputs;
  if (contains(comment, "External outputs (root outport")) return Storage::Outputs;
  const bool isWork = contains(comment, "/* Block signals") || contains(comment, "/* Block states") ||
                      contains(comment, "/* Continuous states");
  return isWork ? Storage::Work : Storage::Other;
}

/// A model that is its own storage has its ports inside it. Whether it has any.
bool addEmbedded(harness::Ports& ports, const Object& model, const std::string& variable) {
  bool found = false;
  for (const Object& part : model.fields) {
    const std::optional<Direction> direction = directionOf(storageOf(part.declaration));
    for (const Object& field : part.fields) {
      if (direction == Direction::Input)
        ports.addCopiedInput(field, field.name, variable + "." + part.name + "." + field.name);
      if (direction == Direction::Output) ports.add(Direction::Output, field.name, variable, {part.name, field.name});
      found = found || direction;
    }
  }
  return found;
}

/// The storage class ImportedExternPointer leaves both the pointer and the signal to the user.
void addImportedPointer(harness::Ports& ports, const GlobalInfo& global) {
  const std::string& name = global.object.name;
  for (const auto& [called, count] : ports.reach().calls) {
    const frontend::FunctionInfo* function = ports.sources().code().function(called);
    if (function == nullptr || !function->globalsUsed.contains(name)) continue;
    const std::string_view text = ports.sources().folder.text(function->file);
    if (std::ranges::any_of(placesOf(name, text),
                            [&](size_t at) { return text.substr(at + name.size()).starts_with('['); })) {
      throw InputError(
          global.file.string(), 0,
          "'" + name +
              "' points to an array whose length the code does not show; give --source a file that defines it");
    }
  }
  const std::string& pointer = global.object.declaration;
  ports.addPointedTo(ports.reach().globalsWritten.contains(name) ? Direction::Output : Direction::Input,
                     replaced(pointer.substr(0, pointer.find('*')), "const ", ""), name, name);
}

}  // namespace

void addSignals(harness::Ports& ports, const frontend::Parameter& parameter, const std::string& variable) {
  const Object& object = parameter.object;
  if (object.name == ports.root().instance) {
    for (const harness::Root::Wire& wire : ports.root().wires) {
      if (const std::optional<Direction> direction = directionOf(storageBehind(lastWordOf(wire.pointer))))
        ports.addFields(*direction, wire.object, wire.variable());
    }
    if (addEmbedded(ports, object, variable)) return;
  }
  std::optional<Direction> direction = directionOf(storageOf(object.declaration));
  // For a model that needs no wiring, stored suites name each of these structs as one port.
  if (direction && !ports.root().wires.empty()) return ports.addFields(*direction, object, variable);
  // Only the start-up writes an outport that is constant.
  const bool isOutport = contains(object.name, "_Y_") || startsWithAny(object.name, {"rtY_", "rty_"});
  if (!direction && isOutport && parameter.byPointer && !object.isConst && !contains(object.name, "U_"))
    direction = Direction::Output;
  if (direction) {
    ports.addParameter(*direction, object, variable);
  } else {
    addByUse(ports, parameter, variable);
  }
}

void addSignals(harness::Ports& ports, const GlobalInfo& global) {
  const Object& object = global.object;
  const sources::Reach& reach = ports.reach();
  const bool isUsed = reach.globalsUsed.contains(object.name);
  if (isUsed && !global.isDefined && object.isScalar && object.holdsPointers) return addImportedPointer(ports, global);
  if (addIfUndefined(ports, global) || (!isUsed && global.file.stem() != ports.function().file.stem())) return;
  if (!ports.canSpell(global)) return;
  const Storage storage = storageIn(ports.sources().folder, global);
  if (const std::optional<Direction> direction = directionOf(storage)) {
    ports.declare(global);
    ports.addFields(*direction, object, object.name);
    return;
  }
  // A model whose ports are no structs exports each as a global of its own.
  if (!isUsed || storage != Storage::Other || global.isStatic || global.hasInitializer || object.holdsPointers) return;
  // The start-up clears an exported inport, which the comment behind it tells from a block's state.
  const bool isWritten = reach.globalsWritten.contains(object.name);
  const bool isAtTopLevel = contains(commentsOn(ports.sources().folder, global).second, "'<Root>/");
  if (!isWritten && ports.initWrites(object.name) && !isAtTopLevel) return;
  ports.declare(global);
  ports.add(isWritten ? Direction::Output : Direction::Input, object.name, object.name);
}

}  // namespace tecs::generators::simulink
