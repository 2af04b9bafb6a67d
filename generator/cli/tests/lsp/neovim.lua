-- Drives Neovim's own client, for the test in lsp.rs.

local function shown(buffer, word)
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.message:find(word, 1, true)
  end, vim.diagnostic.get(buffer))[1]
end

local function await(what, is_there)
  assert(vim.wait(240000, is_there, 20), "no " .. what)
end

local function run()
  vim.o.hidden = true
  local client = vim.lsp.start_client({ cmd = { vim.env.ANOA, "lsp" }, root_dir = vim.fn.getcwd() })
  local function open(path)
    vim.cmd("edit " .. path)
    vim.lsp.buf_attach_client(0, client)
    return vim.api.nvim_get_current_buf()
  end
  local scanner, grammar = open("src/g.l"), open("src/g.y")

  await("conflict", function() return shown(grammar, "conflict") end)
  local conflict = shown(grammar, "conflict")
  assert(conflict.message:find("two readings"), conflict.message)
  vim.api.nvim_win_set_cursor(0, { conflict.lnum + 1, conflict.col })
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  await("fix", function() return not shown(grammar, "conflict") end)

  vim.fn.search("NUM", "w")
  vim.lsp.buf.rename("INT")
  await("new name", function() return vim.fn.getbufline(scanner, 2)[1]:find("INT") end)

  vim.cmd("wall")
  await("error of rustc", function() return shown(grammar, "double") end)
  vim.api.nvim_win_set_cursor(0, { 1, 0 })
  vim.diagnostic.goto_next({ float = false })
  assert(vim.fn.expand("<cword>") == "double", "the cursor is at " .. vim.fn.expand("<cword>"))
end

local is_ok, problem = pcall(run)
if not is_ok then
  io.stderr:write(problem, "\n")
end
vim.cmd(is_ok and "qall!" or "cquit")
