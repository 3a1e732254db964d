#include "program/loop_tracer.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <tuple>
#include <utility>

#include "program/array_ops.h"
#include "program/loop_cost.h"
#include "program/loop_draft.h"
#include "program/loop_flow.h"
#include "program/machine.h"
#include "program/nonsmooth.h"

namespace optimlab {

namespace {

// For all the loops of a program together: about 250 MB of memory, and a second to follow them.
constexpr Index kMostTracedNumbers = Index{1} << 24;
constexpr Index kMostTracedSteps = Index{1} << 27;
// Bounds the depth of the search for cycles.
constexpr std::size_t kMostTraceNodes = 8192;
// Past these, running every arm of a branch cannot pay.
constexpr Index kMostStepsInArms = 4096;
constexpr int kMostOpenBranches = 16;
// No function of one number is non-smooth here, and neither is a quotient or a power.
constexpr double kSmoothOperand = 0.25;

}  // namespace

// The way through one loop.
class LoopTracer::Walk {
 public:
  Walk(LoopTracer& tracer, const std::vector<BlockId>& blocks, const std::vector<Span>& results)
      : tracer_(tracer),
        program_(tracer.program_),
        memory_(tracer.memory_.get()),
        results_(results),
        entry_(blocks.front()),
        draft_(trace_),
        sites_(kKnownNode + 1) {
    trace_.nodes.resize(sites_.size());
    for (const BlockId id : blocks) {
      tracer.first_nodes_[id] = static_cast<NodeId>(sites_.size());
      double cost = loop_cost::kBlock;
      for (const Instruction& in : program_.blocks[id].code) {
        trace_.nodes.emplace_back().per_pass = in.length;
        sites_.push_back({written_span(program_, in), 0});
        const Op op = in.op == Op::Map ? in.mapped : in.op;
        cost += loop_cost::kInstruction + (in.length - 1) * loop_cost::kElement +
                in.length * loop_cost::of(op);
      }
      trace_.nodes.emplace_back();
      sites_.push_back({{}, cost});
    }
  }

  std::optional<LoopTrace> run() && {
    if (follow(entry_, std::nullopt) != End::Arrived) return std::nullopt;
    for (const Span home : results_) {
      SourceList sources;
      for (Address i = 0; i < home.length; ++i) sources.add(read(home.start + i));
      trace_.results.push_back({home, std::move(sources)});
    }
    return std::move(trace_);
  }

 private:
  // A path `Fails` where R stops too. One that fails a check on the data is untraceable instead,
  // since it may yet compile if the loop is written out.
  enum class End : std::uint8_t { Arrived, Fails, Untraceable };

  // An instruction, or the end of a block with the cost of that block.
  struct Site {
    Span written;
    double cost;
  };

  // A branch that x decides.
  struct Fork {
    std::optional<BlockId> meeting;
    std::vector<std::optional<bool>> live;  // at the meeting, of what each site writes
    bool open = false;
  };

  // The arm that is being followed.
  struct Arm {
    Source test;  // has the value `if_true` just where the loop would take the arm
    bool if_true;
    Source valid = Source::known(1);  // true unless the arm fails
  };

  struct Write {
    Address address;
    NodeId site;
    Source source;
    bool if_true;
  };

  Source read(Address address) const {
    const Source& held = memory_[address];
    if (held.node == kEarlierNode && held.index == 0 && address >= program_.inputs) {
      if (const double* value = constant_values(program_, {address, 1}))
        return Source::known(*value);
    }
    return {held.node, held.index + address, held.value};
  }

  void write(NodeId site, Address address, const Source& source) {
    if (open_ > 0) overwritten_.push_back({address, site, memory_[address], false});
    memory_[address] = {source.node, source.index - address, source.value};
  }

  Source compute(NodeId site, Op op, const Source* operands, Address count) {
    return open_ > 0 ? draft_.add(site, op, operands, count)
                     : trace_.record(site, op, operands, count);
  }

  Source compute(NodeId site, Op op, std::initializer_list<Source> operands) {
    return compute(site, op, operands.begin(), static_cast<Address>(operands.size()));
  }

  // An arm that is not taken must not report a non-smooth point, so there an operand is replaced.
  void keep_smooth(NodeId site, Op op, Source& a, Source& b) {
    if (open_ == 0 || !may_be_nonsmooth(op)) return;
    const auto replace = [&](Source& operand, double number) {
      const Source other = Source::known(number);
      operand = arm_.if_true ? compute(site, Op::Select, {operand, other, arm_.test})
                             : compute(site, Op::Select, {other, operand, arm_.test});
    };
    if (op == Op::Divide || op == Op::Deviance) {
      if (!b.is_known() || b.value == 0) replace(b, kSmoothOperand);
    } else if (op == Op::Power) {
      if (!(a.is_known() && a.value != 0) && !(b.is_known() && b.value >= 1))
        replace(a, kSmoothOperand);
    } else {
      replace(a.is_known() ? b : a, primitive(op).arity == 1 ? kSmoothOperand : kNaN);
    }
  }

  End require(NodeId site, const Source& condition) {
    if (condition.is_known()) return is_true(condition.value) ? End::Arrived : End::Untraceable;
    if (open_ == 0) {
      compute(site, Op::Require, {condition});
    } else {
      Source& valid = arm_.valid;
      valid = valid.is_known() ? condition : compute(site, Op::And, {valid, condition});
    }
    return End::Arrived;
  }

  End step_element(const Instruction& in, NodeId site, Address i) {
    const auto operand = [&](const Operand& which) { return read(array_ops::element(which, i)); };
    const auto give = [&](const Source& source) {
      write(site, in.result.at + i, source);
      return End::Arrived;
    };
    if (in.op <= Op::Map) {
      Source a = operand(in.a);
      if (in.mapped == Op::Copy) return give(a);
      Source b = operand(in.b);
      const Primitive& rule = primitive(in.mapped);
      if (a.is_known() && b.is_known()) return give(Source::known(rule.value(a.value, b.value)));
      keep_smooth(site, rule.op, a, b);
      return give(rule.arity == 1 ? compute(site, rule.op, {a}) : compute(site, rule.op, {a, b}));
    }
    switch (in.op) {
      case Op::Select: {
        const Source condition = operand(in.c);
        if (!condition.is_known())
          return give(compute(site, Op::Select, {operand(in.a), operand(in.b), condition}));
        if (std::isnan(condition.value)) return give(Source::known(kNaN));
        return give(operand(condition.value != 0 ? in.a : in.b));
      }
      case Op::Gather:
        return give(read(program_.gathers[in.c.at + i]));
      case Op::Load:
      case Op::Store: {
        const Source position = operand(in.b);
        const Address offset = position.is_known() ? array_ops::offset(in, position.value) : -1;
        if (offset < 0) return End::Untraceable;
        if (in.op == Op::Load) return give(read(in.a.at + offset));
        write(site, in.result.at + offset, operand(in.a));
        return End::Arrived;
      }
      case Op::Require:
        return require(site, operand(in.a));
      default:
        return End::Untraceable;
    }
  }

  Source sum(const Instruction& in, NodeId site) {
    sources_.clear();
    for (Address i = 0; i < in.length; ++i) sources_.push_back(read(in.a.at + i));
    if (!std::all_of(sources_.begin(), sources_.end(), [](Source s) { return s.is_known(); }))
      return compute(site, Op::Sum, sources_.data(), in.length);
    std::vector<double> terms(in.length);
    for (Address i = 0; i < in.length; ++i) terms[i] = sources_[i].value;
    return Source::known(accurate_sum(terms.data(), in.length));
  }

  Source extreme(const Instruction& in, NodeId site) {
    const Primitive& rule = primitive(in.op == Op::Maximum ? Op::Larger : Op::Smaller);
    Source best = read(in.a.at);
    for (Address i = 1; i < in.length; ++i) {
      Source next = read(in.a.at + i);
      if (best.is_known() && next.is_known()) {
        best = Source::known(rule.value(best.value, next.value));
      } else {
        keep_smooth(site, rule.op, best, next);
        best = draft_.add(site, rule.op, {best, next});
      }
    }
    sources_ = {best};
    if (open_ == 0) draft_.commit(site, sources_);
    return sources_.front();
  }

  End step(const Instruction& in, NodeId site) {
    if (in.op == Op::Sum || in.op == Op::Maximum || in.op == Op::Minimum) {
      write(site, in.result.at, in.op == Op::Sum ? sum(in, site) : extreme(in, site));
      return End::Arrived;
    }
    End end = End::Arrived;
    for (Address i = 0; end == End::Arrived && i < in.length; ++i) end = step_element(in, site, i);
    return end;
  }

  // Goes as far as `meeting`, or without one to the end of the loop.
  End follow(BlockId id, std::optional<BlockId> meeting) {
    while (id != meeting) {
      const Block& block = program_.blocks[id];
      NodeId site = tracer_.first_nodes_[id];
      for (const Instruction& in : block.code) {
        tracer_.steps_ += in.length;
        if (const End end = step(in, site++); end != End::Arrived) return end;
      }
      trace_.cost += share_ * sites_[site].cost;
      if (++tracer_.steps_ > (open_ > 0 ? last_step_in_arms_ : kMostTracedSteps) ||
          tracer_.recorded_ + trace_.recorded > kMostTracedNumbers ||
          trace_.nodes.size() > kMostTraceNodes || block.exit == Block::Exit::Finish)
        return End::Untraceable;
      if (block.exit == Block::Exit::FallBack) return End::Fails;
      const Source condition =
          block.exit == Block::Exit::Branch ? read(block.condition) : Source::known(1);
      if (!condition.is_known()) {
        if (const End end = follow_both(id, site, condition); end != End::Arrived) return end;
      } else if (std::isnan(condition.value)) {
        return End::Fails;
      } else {
        id = condition.value != 0 ? block.next : block.otherwise;
      }
      if (!program_.blocks[id].repeats) {
        trace_.exit = id;
        return meeting ? End::Untraceable : End::Arrived;
      }
    }
    return End::Arrived;
  }

  Arm arm_within(NodeId site, const Source& condition, bool if_true) {
    if (open_ == 1) return {condition, if_true};
    const auto taken = [&](const Arm& arm) {
      return arm.if_true ? arm.test : compute(site, Op::Not, {arm.test});
    };
    return {compute(site, Op::And, {taken(arm_), taken({condition, if_true})}), true};
  }

  // Leaves the memory as it was, and adds to `writes_` what is live of the arm's results. Gives
  // the condition on which the arm does not fail, unless it is untraceable.
  std::optional<Source> follow_arm(const Block& branch, Fork& fork, BlockId meeting, NodeId site,
                                   const Source& condition, bool if_true) {
    const std::size_t first = overwritten_.size();
    const Arm outer = std::exchange(arm_, arm_within(site, condition, if_true));
    const End end = follow(if_true ? branch.next : branch.otherwise, meeting);
    if (end == End::Untraceable) return std::nullopt;
    for (std::size_t k = first; end == End::Arrived && k < overwritten_.size(); ++k) {
      const Write& old = overwritten_[k];
      std::optional<bool>& live = fork.live[old.site];
      if (!live) live = is_live_at(program_, meeting, sites_[old.site].written, results_);
      if (*live) writes_.push_back({old.address, old.site, read(old.address), if_true});
    }
    for (; overwritten_.size() > first; overwritten_.pop_back())
      memory_[overwritten_.back().address] = overwritten_.back().source;
    const Source valid = std::exchange(arm_, outer).valid;
    return end == End::Arrived ? valid : Source::known(0);
  }

  // Replaces the `writes_` from `first` on by one for each address. If one arm fails, the results
  // of the other need no choice.
  void merge_writes(std::size_t first, const Source& condition, bool chooses) {
    const auto begin = writes_.begin() + static_cast<Index>(first);
    std::sort(begin, writes_.end(), [](const Write& a, const Write& b) {
      return std::tie(a.address, a.site) < std::tie(b.address, b.site);
    });
    auto kept = begin;
    for (auto next = begin; next != writes_.end();) {
      Write merged = *next;
      Source if_true = read(merged.address);
      Source if_false = if_true;
      for (; next != writes_.end() && next->address == merged.address; ++next)
        (next->if_true ? if_true : if_false) = next->source;
      if (chooses) merged.source = draft_.choose(merged.site, condition, if_true, if_false);
      *kept++ = merged;
    }
    writes_.erase(kept, writes_.end());
  }

  // Moves `id` from a branch to the block in which its arms meet.
  End follow_both(BlockId& id, NodeId site, const Source& condition) {
    const auto [entry, is_new] = forks_.try_emplace(id);
    Fork& fork = entry->second;
    if (is_new) {
      fork.meeting = meeting_point(program_, id);
      fork.live.resize(sites_.size());
    }
    // A branch that comes again before its arms have met is the test of a loop.
    if (!fork.meeting || fork.open || open_ == kMostOpenBranches) return End::Untraceable;
    const Block& block = program_.blocks[id];
    id = *fork.meeting;
    trace_.runs_both = fork.open = true;
    if (open_++ == 0) last_step_in_arms_ = tracer_.steps_ + kMostStepsInArms;
    share_ /= 2;
    const std::size_t first = writes_.size();
    const std::optional<Source> if_true = follow_arm(block, fork, id, site, condition, true);
    if (!if_true) return End::Untraceable;
    const std::optional<Source> if_false = follow_arm(block, fork, id, site, condition, false);
    if (!if_false) return End::Untraceable;
    share_ *= 2;
    --open_;
    fork.open = false;

    const Source never = Source::known(0);
    if (*if_true == never && *if_false == never) return End::Fails;
    // Either way a condition that is NA fails, as it does in R.
    const bool is_safe = if_true->is_known() && *if_true == *if_false;
    const Source valid = is_safe ? draft_.is_decided(site, condition)
                                 : draft_.add(site, Op::Select, {*if_true, *if_false, condition});
    merge_writes(first, condition, !(*if_true == never || *if_false == never));
    sources_ = {valid};
    for (std::size_t k = first; k < writes_.size(); ++k) sources_.push_back(writes_[k].source);
    if (open_ == 0) draft_.commit(site, sources_);
    for (std::size_t k = first; k < writes_.size(); ++k)
      write(writes_[k].site, writes_[k].address, sources_[k - first + 1]);
    writes_.resize(first);
    return require(site, sources_.front());
  }

  LoopTracer& tracer_;
  const Program& program_;
  Source* memory_;
  const std::vector<Span>& results_;
  BlockId entry_;
  LoopTrace trace_;
  Draft draft_;
  std::vector<Site> sites_;
  std::vector<Source> sources_;  // scratch
  std::map<BlockId, Fork> forks_;

  // While arms are being followed:
  int open_ = 0;      // forks
  double share_ = 1;  // of the passes that are expected to come here
  Index last_step_in_arms_ = 0;
  Arm arm_{Source::known(1), true};  // the innermost
  std::vector<Write> overwritten_;   // the memory as it was held
  std::vector<Write> writes_;
};

LoopTracer::LoopTracer(const Program& program)
    : program_(program),
      memory_(zeroed<Source>(program.memory)),
      first_nodes_(program.blocks.size()) {
  for (const ScalarConstant& scalar : program.scalars)
    memory_[scalar.at] = {kKnownNode, -scalar.at, scalar.value};
}

std::optional<LoopTrace> LoopTracer::trace(const std::vector<BlockId>& blocks,
                                           const std::vector<Span>& results) {
  std::optional<LoopTrace> found = Walk(*this, blocks, results).run();
  if (found) recorded_ += found->recorded;
  for (const BlockId id : blocks) {
    for (const Instruction& in : program_.blocks[id].code) {
      const Span written = written_span(program_, in);
      std::fill_n(memory_.get() + written.start, written.length, Source{});
    }
  }
  return found;
}

}  // namespace optimlab
