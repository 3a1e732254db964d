-- A pandoc filter that fits formulas and tables to a phone, with lesson.css.
--
-- A browser never breaks a line within MathML. So each long formula is cut into several, between
-- which it can. The pieces are nested, so that the weakest joint gives way first.

-- A formula of `most_symbols` fits a phone, and one of `least_symbols` would look lost on a line.
local most_symbols, least_symbols = 16, 5

local function numbered(lists)
  local numbers = {}
  for number, list in pairs(lists) do
    for name in list:gmatch("%S+") do numbers[name] = number end
  end
  return numbers
end

-- How firmly each symbol holds its neighbours together. Each pair of brackets around it adds 10.
local joints = numbered({
  [[\quad \qquad]], ",", [[= < > \le \leq \ge \geq \ne \approx \leftarrow]], [[+ - \pm]], [[\cdot]]
})

local brackets = numbered({
  [1] = [[( [ \{ \lVert \lvert \lfloor]], [-1] = [[) ] \} \rVert \rvert \rfloor]]
})

-- What lies between these cannot be cut.
local groups = numbered({ [1] = [[{ \left \begin]], [-1] = [[} \right \end]] })

-- The symbols of a formula. One before which it can be cut has a `joint`.
local function symbols_of(tex)
  local symbols, at, group, depth, last = {}, 1, 0, 0, "("
  local bars = { ["|"] = -1, ["\\|"] = -1 }
  while at <= #tex do
    local text = tex:match("^\\%a+%s*", at) or tex:match("^\\?.%s*", at)
    local name = text:match("^%S*")
    local symbol = { text = text }
    if group == 0 then
      -- A comma stays with what it follows, and a sign with its number.
      if last == "," then
        symbol.joint = 10 * depth + math.min(joints[","], joints[name] or math.huge)
      elseif joints[name] and name ~= "," and not joints[last] and brackets[last] ~= 1 then
        symbol.joint = 10 * depth + joints[name]
        symbol.infix = joints[name] > joints[","]
      end
      if bars[name] then bars[name] = -bars[name] end
      if last ~= "\\right" then depth = depth + (brackets[name] or bars[name] or 0) end
    end
    group = group + (groups[name] or 0)
    symbols[#symbols + 1] = symbol
    at, last = at + #text, name
  end
  return symbols
end

local function span(class, content) return pandoc.Span(content, pandoc.Attr("", { class })) end

local function pieces(symbols, from, to, kind)
  local tex, count, weakest, cuts = "", 0, math.huge, {}
  for i = from, to do
    local joint = count > least_symbols and symbols[i].joint
    if joint and joint < weakest then weakest, cuts = joint, {} end
    if joint == weakest then cuts[#cuts + 1] = i end
    tex = tex .. symbols[i].text
    if not symbols[i].text:match("^[%s{}^_]") then count = count + 1 end
  end
  -- Brackets in different pieces may differ in size, so they are parted less readily.
  if #cuts == 0 or count <= most_symbols * (weakest > 10 and 1.75 or 1) then
    -- Without something before it, a minus would be spaced as a sign.
    return { pandoc.Math(kind, (symbols[from].infix and "{}" or "") .. tex) }
  end
  local parts, start = {}, from
  cuts[#cuts + 1] = to + 1
  for _, cut in ipairs(cuts) do
    local part = pieces(symbols, start, cut - 1, kind)
    parts[#parts + 1] = #part == 1 and part[1] or span("piece", part)
    start = cut
  end
  return parts
end

local function followed(part, stop)
  if part.t == "Math" then return span("piece", { part, stop }) end
  part.content[#part.content] = followed(part.content[#part.content], stop)
  return part
end

function Inlines(inlines)
  local result = pandoc.List()
  for i, inline in ipairs(inlines) do
    if inline.t == "Math" then
      local symbols = symbols_of(inline.text)
      local parts = pieces(symbols, 1, #symbols, inline.mathtype)
      local after = inlines[i + 1]
      if inline.mathtype == "DisplayMath" then
        parts = { span("formula", parts) }
      elseif after and after.t == "Str" and after.text:match("^[.,:;?)]+$") then
        -- Or a full stop could begin a line.
        parts[#parts], inlines[i + 1] = followed(parts[#parts], after), pandoc.Str("")
      end
      result:extend(parts)
    else
      result:insert(inline)
    end
  end
  return result
end

-- On a phone the cells of a table in `::: stacked` stand under one another, so each needs its
-- column's heading.
function Div(div)
  if not (div.classes:includes("stacked") and pandoc.utils.to_simple_table) then return nil end
  local grid = pandoc.utils.to_simple_table(div.content[1])
  for _, row in ipairs(grid.rows) do
    for j = 2, #row do
      local cell, heading = row[j][1], grid.headers[j][1]
      if cell and heading then cell.content:insert(1, span("heading", heading.content)) end
    end
  end
  div.content = { pandoc.utils.from_simple_table(grid) }
  return div
end
