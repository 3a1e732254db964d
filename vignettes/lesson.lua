-- A browser never breaks a line within MathML. So this pandoc filter cuts each long formula into
-- several, between which it can. Pieces are nested, so that the weakest joint gives way first.

-- A formula of this many symbols fits a phone.
local most_symbols = 16

-- How firmly each symbol holds its neighbours together. Each pair of brackets around it adds 10.
local joints = { ["\\qquad"] = 1, ["\\quad"] = 1, [","] = 2, ["+"] = 4, ["-"] = 4, ["\\pm"] = 4, ["\\cdot"] = 5 }
for relation in ([[= < > \le \leq \ge \geq \ne \approx \leftarrow]]):gmatch("%S+") do joints[relation] = 3 end

local brackets = { ["("] = 1, ["["] = 1, ["\\{"] = 1, ["\\lVert"] = 1, ["\\lvert"] = 1, ["\\lfloor"] = 1,
  [")"] = -1, ["]"] = -1, ["\\}"] = -1, ["\\rVert"] = -1, ["\\rvert"] = -1, ["\\rfloor"] = -1 }

-- What lies between these cannot be cut.
local groups = { ["{"] = 1, ["\\left"] = 1, ["\\begin"] = 1, ["}"] = -1, ["\\right"] = -1, ["\\end"] = -1 }

-- The symbols of a formula. One before which it can be cut has a `joint`.
local function symbols_of(tex)
  local symbols, at, group, depth, last = {}, 1, 0, 0, nil
  local bars = { ["|"] = -1, ["\\|"] = -1 }
  while at <= #tex do
    local text = tex:match("^\\%a+%s*", at) or tex:match("^\\?.%s*", at)
    local name = text:match("^%S*")
    local symbol = { text = text }
    if group == 0 then
      -- A comma stays with what it follows, and a sign with its number.
      if last == "," then
        symbol.joint = 10 * depth + math.min(joints[","], joints[name] or math.huge)
      elseif joints[name] and name ~= "," and last and not joints[last] and brackets[last] ~= 1 then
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
  local texts, weakest = {}, math.huge
  for i = from, to do
    texts[#texts + 1] = symbols[i].text
    if i > from then weakest = math.min(weakest, symbols[i].joint or weakest) end
  end
  local tex = table.concat(texts)
  if weakest == math.huge or #tex:gsub("\\%a+", "x"):gsub("[%s{}^_]", "") <= most_symbols then
    -- Without something before it, a minus would be spaced as a sign.
    return { pandoc.Math(kind, (symbols[from].infix and "{}" or "") .. tex) }
  end
  local parts, start = {}, from
  for i = from + 1, to + 1 do
    if i > to or symbols[i].joint == weakest then
      local part = pieces(symbols, start, i - 1, kind)
      parts[#parts + 1] = #part == 1 and part[1] or span("piece", part)
      start = i
    end
  end
  return parts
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
        local last = parts[#parts]
        if last.t == "Span" then last.content = last.content .. { after } else last = span("piece", { last, after }) end
        parts[#parts], inlines[i + 1] = last, pandoc.Str("")
      end
      result:extend(parts)
    else
      result:insert(inline)
    end
  end
  return result
end
