#include "program/builder.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "program/passes.h"

namespace optimlab {

namespace {

Operand operand(Span span) { return {span.start, span.length > 1}; }

Instruction elementwise(Op op, Address length, Span a, Span b) {
  return {length == 1 ? op : Op::Map, op, length, {}, operand(a), operand(b), {}};
}

}  // namespace

Builder::Builder(Index inputs, Limiter& limiter) : limiter_(&limiter) {
  program_.inputs = allocate(inputs).length;
  program_.blocks.emplace_back();
}

Span Builder::allocate(Index length) {
  if (program_.memory + length > kMostNumbers) throw std::length_error("program too large");
  limiter_->tick(length);
  const Span span{program_.memory, static_cast<Address>(length)};
  if (length > 0) region_starts_.push_back(span.start);
  program_.memory += span.length;
  return span;
}

Span Builder::constant(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  const auto [entry, added] = scalar_addresses_.try_emplace(bits, program_.memory);
  if (added) program_.scalars.push_back({allocate(1).start, value});
  return {entry->second, 1};
}

Span Builder::datum(double value) {
  const Span span = allocate(1);
  program_.scalars.push_back({span.start, value});
  return span;
}

Span Builder::constant(const double* values, Index length, std::shared_ptr<const void> owner) {
  if (length == 1) return constant(*values);
  const Span span = allocate(length);
  if (length > 0) {
    program_.vectors.push_back({span, values});
    program_.constant_owners.push_back(std::move(owner));
  }
  return span;
}

bool Builder::is_computed(Address address) const {
  return address >= program_.inputs && constant_at(address) == nullptr;
}

bool Builder::has_constant_zero(Span span) const {
  if (const double* values = constant_values(span)) {
    return std::find(values, values + span.length, 0.0) != values + span.length;
  }
  const auto zero = scalar_addresses_.find(0);
  return zero != scalar_addresses_.end() && span.overlaps({zero->second, 1});
}

Span Builder::emit_shared(Instruction instruction, Index result_length) {
  if (result_length == 0) return {0, 0};
  const auto kind =
      static_cast<Address>(instruction.op) * 256 + static_cast<Address>(instruction.mapped);
  const Address pattern = (instruction.a.varies ? 1 : 0) + (instruction.b.varies ? 2 : 0) +
                          (instruction.c.varies ? 4 : 0);
  const Key key{
      kind, pattern, instruction.length, instruction.a.at, instruction.b.at, instruction.c.at};
  const auto [entry, added] = shared_.try_emplace(key, program_.memory);
  if (added) {
    shared_order_.push_back(entry);
    instruction.result = operand(allocate(result_length));
    emit(instruction);
  }
  return {entry->second, static_cast<Address>(result_length)};
}

void Builder::forget_since(std::size_t mark) {
  for (; shared_order_.size() > mark; shared_order_.pop_back()) shared_.erase(shared_order_.back());
}

Span Builder::map(Op op, Span a, Span b) {
  if (primitive(op).arity == 1) b = a;
  const Address length = a.length == 1 ? b.length : a.length;
  const bool scales = op == Op::Multiply || op == Op::Divide;
  if (op == Op::Larger || op == Op::Smaller ||
      (scales && !program_.discards && (has_constant_zero(a) || has_constant_zero(b)))) {
    note_discards();
  }
  return emit_shared(elementwise(op, length, a, b), length);
}

Span Builder::select(Span condition, Span if_true, Span if_false) {
  note_discards();
  return emit_shared({Op::Select,
                      Op::Copy,
                      condition.length,
                      {},
                      operand(if_true),
                      operand(if_false),
                      operand(condition)},
                     condition.length);
}

Span Builder::gather(const std::vector<Address>& addresses) {
  const auto first = static_cast<Address>(program_.gathers.size());
  const Span result = emit_shared(
      {Op::Gather, Op::Copy, static_cast<Address>(addresses.size()), {}, {}, {}, {first}},
      static_cast<Index>(addresses.size()));
  program_.gathers.insert(program_.gathers.end(), addresses.begin(), addresses.end());
  return result;
}

Span Builder::reduce(Op op, Span a) {
  if (a.length == 1) return a;
  if (op == Op::Maximum || op == Op::Minimum) note_discards();
  return emit_shared({op, Op::Copy, a.length, {}, operand(a), {}, {}}, 1);
}

Span Builder::accumulate(Op op, Span a) {
  if (a.length <= 1) return a;
  return emit_shared({op, Op::Copy, a.length, {}, operand(a), {}, {}}, a.length);
}

Span Builder::sum_each(Span a, Address width) {
  const Address count = a.length / width;
  return emit_shared({Op::Sums, Op::Copy, count, {}, operand(a), {}, {width}}, count);
}

Span Builder::recur(Span start, Span factor, Span term, Span second_term, Address length) {
  copy(start, allocate(1));
  const Span result = allocate(length);
  emit({Op::Recurrence, Op::Copy, length, operand(result), operand(term), operand(factor),
        operand(second_term)});
  return result;
}

void Builder::step(Op op, Address result, Address a, Address b, Address condition) {
  const bool selects = op == Op::Select;
  emit({op, selects ? Op::Copy : op, 1, {result}, {a}, {b}, {selects ? condition : kNoAddress}});
}

Span Builder::multiply(Span a, Span b, ProductShape shape) {
  shape.constant_a = constant_values(a);
  // One factor is read where R keeps it. The other must be in the machine's memory.
  shape.constant_b = shape.constant_a == nullptr ? constant_values(b) : nullptr;
  const auto same = [&](const ProductShape& other) {
    return other.rows == shape.rows && other.inner == shape.inner &&
           other.columns == shape.columns && other.transposed_a == shape.transposed_a &&
           other.constant_a == shape.constant_a && other.constant_b == shape.constant_b;
  };
  // Only recent shapes are compared, so that an unrolled loop stays linear.
  auto& products = program_.products;
  const auto recent = products.end() - std::min<Index>(16, static_cast<Index>(products.size()));
  const auto index =
      static_cast<Address>(std::find_if(recent, products.end(), same) - products.begin());
  if (index == static_cast<Address>(products.size())) products.push_back(shape);
  return emit_shared({Op::MatrixProduct, Op::Copy, 1, {}, operand(a), operand(b), {index}},
                     Index{shape.rows} * shape.columns);
}

Span Builder::order(Op op, Span a) {
  return emit_shared({op, Op::Copy, a.length, {}, operand(a), {}, {}}, a.length);
}

Span Builder::triangular(Op op, Address order, Span a, Span b) {
  // The lower triangle may go unread.
  if (op != Op::Eliminate) note_discards();
  const Address length =
      op == Op::BackSolve ? b.length : a.length + (op == Op::Eliminate ? order + 2 : 0);
  return emit_shared({op, Op::Copy, length, {}, operand(a), operand(b), {order}}, length);
}

Span Builder::call(RoutineCall call, Index result_length) {
  note_discards();
  const Span result = allocate(result_length);
  const auto index = static_cast<Address>(program_.calls.size());
  program_.calls.push_back(std::move(call));
  emit({Op::Call, Op::Copy, result.length, operand(result), {}, {}, {index}});
  return result;
}

void Builder::require(Span condition) {
  if (condition.length > 0) {
    emit({Op::Require, Op::Copy, condition.length, {}, operand(condition), {}, {}});
  }
}

void Builder::copy(Span from, Span to) {
  if (to.length == 0 || from.start == to.start) return;
  Instruction instruction = elementwise(Op::Copy, to.length, from, from);
  instruction.result = operand(to);
  emit(instruction);
}

Span Builder::load(Span array, Span positions, bool array_changes) {
  if (is_computed(array.start)) note_discards();
  Instruction instruction{Op::Load,       Op::Copy,           positions.length, {},
                          operand(array), operand(positions), {array.length}};
  if (!array_changes) return emit_shared(instruction, positions.length);
  const Span result = allocate(positions.length);
  instruction.result = operand(result);
  if (result.length > 0) emit(instruction);
  return result;
}

void Builder::store(Span array, Span positions, Span values) {
  note_discards();
  if (positions.length == 0) return;
  emit({Op::Store,
        Op::Copy,
        positions.length,
        operand(array),
        operand(values),
        operand(positions),
        {array.length}});
}

BlockId Builder::add_block() {
  program_.blocks.emplace_back().repeats = loop_depth_ > 0;
  return static_cast<BlockId>(program_.blocks.size() - 1);
}

void Builder::enter_loop() {
  program_.blocks[current_].starts_loop = loop_depth_ == 0;
  ++loop_depth_;
}

void Builder::jump(BlockId target) {
  program_.blocks[current_].exit = Block::Exit::Jump;
  program_.blocks[current_].next = target;
}

void Builder::branch(Address condition, BlockId if_true, BlockId if_false, bool discards) {
  if (discards) note_discards();
  Block& block = program_.blocks[current_];
  block.exit = Block::Exit::Branch;
  block.condition = condition;
  block.next = if_true;
  block.otherwise = if_false;
}

void Builder::fall_back() { program_.blocks[current_].exit = Block::Exit::FallBack; }

std::optional<Program> Builder::detach_if_constant(BlockId first, Address first_address) const {
  const auto is_known = [&](Span span) {
    return span.length == 0 || span.start >= first_address || constant_values(span) != nullptr ||
           (span.length == 1 && span.start >= program_.inputs && !is_computed(span.start));
  };
  bool known = true;
  for (auto block = program_.blocks.begin() + first; block != program_.blocks.end(); ++block) {
    known = known && (block->exit != Block::Exit::Branch || is_known({block->condition, 1}));
    for (const Instruction& instruction : block->code) {
      for_each_read(program_, instruction,
                    [&](const Operand*, Span span) { known = known && is_known(span); });
      known = known && (instruction.op == Op::Require || instruction.result.at >= first_address);
    }
  }
  if (!known) return std::nullopt;
  Program part = program_;
  part.blocks.front() = Block();
  part.blocks.front().exit = Block::Exit::Jump;
  part.blocks.front().next = first;
  measure_work(part);
  return part;
}

Program Builder::so_far() const {
  Program part = program_;
  for (Block& block : part.blocks) {
    if (block.exit == Block::Exit::Finish) block.exit = Block::Exit::FallBack;
  }
  part.blocks[current_].exit = Block::Exit::Finish;
  measure_work(part);
  return part;
}

void Builder::drop_from(BlockId first) {
  // Blocks are emptied rather than removed, since values remember the block they were gathered in.
  std::fill(program_.blocks.begin() + first, program_.blocks.end(), Block());
  current_ = add_block();
  program_.blocks[first].exit = Block::Exit::Jump;
  program_.blocks[first].next = current_;
  program_.blocks[first].repeats = loop_depth_ > 0;
}

const Program& Builder::vectorize(Span output) {
  program_.output = output;
  if (std::any_of(program_.blocks.begin(), program_.blocks.end(),
                  [](const Block& block) { return block.starts_loop; })) {
    const Regions before(region_starts_);
    const BlockId last = current_;
    remove_dead_code(program_, before);
    remove_loops(program_, before, *this);
    for (Block& block : program_.blocks) block.starts_loop = false;
    resume(last);
  }
  forget_since(0);
  return program_;
}

Program Builder::finish(Span output) && {
  vectorize(output);
  const Regions regions(std::move(region_starts_));
  remove_dead_code(program_, regions);
  limiter_->tick(program_.memory);
  mark_active(program_, regions);
  limiter_->tick(program_.memory);
  measure_work(program_);
  fuse_vector_code(program_, regions);
  return std::move(program_);
}

}  // namespace optimlab
