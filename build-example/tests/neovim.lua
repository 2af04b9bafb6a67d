-- Drives Neovim's own client against the Lua server, on a half-typed file.

local TEXT = {
  "local crab, size = '🦀', 1",
  "local function area(width, height)",
  "  for step = 1, 2 do print('🦀', width, step) end",
  "  if width then",
  "    return crab, he",
}

local function ask(method, params)
  params.textDocument = vim.lsp.util.make_text_document_params()
  local answers = assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000), method)
  return select(2, next(answers)).result
end

local function at(line, word)
  vim.api.nvim_win_set_cursor(0, { line, 0 })
  assert(vim.fn.search(word, "ce") == line, word)
  return vim.lsp.util.make_position_params()
end

local function same(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found))
end

local function labels(position)
  local all = {}
  for _, item in ipairs(ask("completion", position)) do
    all[item.label] = true
  end
  return all
end

local function run()
  vim.cmd("edit half-typed.lua")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, TEXT)
  vim.lsp.buf_attach_client(0, vim.lsp.start_client({ cmd = { vim.env.SERVER } }))
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostic")
  local fault = vim.diagnostic.get(0)[1]
  assert(fault.message:find('"end"'), fault.message)

  same(vim.tbl_map(function(it) return it.name end, ask("documentSymbol", {})), { "area" })
  same(ask("foldingRange", {}), { { startLine = 1, endLine = 4 }, { startLine = 3, endLine = 4 } })

  local offered = labels(at(5, "he"))
  assert(offered.height and offered.crab and offered.area and offered["not"], vim.inspect(offered))
  assert(not (offered.step or offered["end"] or offered["while"]), vim.inspect(offered))
  same(labels(at(3, "🦀")), {})

  same(ask("definition", at(3, "width")).range.start, { line = 1, character = 20 })
  same(ask("definition", at(5, "crab")).range.start, { line = 0, character = 6 })

  local place = { line = fault.lnum, character = 0 }
  local fix = ask("codeAction", { range = { start = place, ["end"] = place }, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == 0 end), "the fix has not helped")
end

local is_ok, problem = pcall(run)
if not is_ok then
  io.stderr:write(problem, "\n")
end
vim.cmd(is_ok and "qall!" or "cquit")
