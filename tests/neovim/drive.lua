-- Neovim, without a screen, goes to a definition, renames and shows a diagnostic with each example's
-- server. `.ci/neovim` runs it, with the folder of the examples' programs in SDD_EXAMPLES.

local function wait_for(what, holds)
  assert(vim.wait(60000, holds, 10), "it has waited in vain for " .. what)
end

local function line(buffer, number)
  return vim.api.nvim_buf_get_lines(buffer, number - 1, number, true)[1]
end

local function expect(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. " is not " .. vim.inspect(expected))
end

-- Writes the files, starts a server for their folder, and opens the first.
local function start(program, files)
  local folder = vim.fn.tempname() .. " é"
  vim.fn.mkdir(folder)
  for _, file in ipairs(files) do
    vim.fn.writefile(file.lines, folder .. "/" .. file.name)
  end
  vim.cmd("edit " .. vim.fn.fnameescape(folder .. "/" .. files[1].name))
  local client = vim.lsp.start_client({ cmd = { vim.env.SDD_EXAMPLES .. "/" .. program, "--lsp" }, root_dir = folder })
  vim.lsp.buf_attach_client(0, client)
  wait_for("the server", function() return (vim.lsp.get_client_by_id(client) or {}).initialized end)
  return vim.api.nvim_get_current_buf(), client
end

local function go_to_definition(row, column)
  vim.api.nvim_win_set_cursor(0, { row, column })
  vim.lsp.buf.definition()
  wait_for("the jump", function() return not vim.deep_equal(vim.api.nvim_win_get_cursor(0), { row, column }) end)
  return { vim.fn.expand("%:t"), unpack(vim.api.nvim_win_get_cursor(0)) }
end

-- The text that the diagnostic underlines, and its message.
local function diagnostic(buffer)
  wait_for("a diagnostic", function() return #vim.diagnostic.get(buffer) == 1 end)
  local found = vim.diagnostic.get(buffer)[1]
  return { line(buffer, found.lnum + 1):sub(found.col + 1, found.end_col), found.message }
end

local function oberon()
  local lines = { "MODULE m;", "VAR count: INTEGER;", "BEGIN (* 😀 *) count := count + 1", "END m." }
  local buffer = start("oberon", { { name = "m.ob", lines = lines } })
  expect(go_to_definition(3, 17), { "m.ob", 2, 4 })

  vim.lsp.buf.rename("sum")
  wait_for("the new name", function() return line(buffer, 2) == "VAR sum: INTEGER;" end)
  expect(line(buffer, 3), "BEGIN (* 😀 *) sum := sum + 1")

  vim.cmd("normal! 3G$xaTRUE")
  expect(diagnostic(buffer), { "TRUE", "expected an integer, found a boolean" })
  vim.cmd("normal! bD")
  vim.cmd("normal! a2")
  wait_for("its end", function() return #vim.diagnostic.get(buffer) == 0 end)
end

local function picojava()
  local main, client = start("picojava", {
    { name = "main.pj", lines = { "Shape one;", "one.seen = true;" } },
    { name = "shape.pj", lines = { "class Shape {", "", "  boolean seen;", "}" } },
  })
  expect(go_to_definition(2, 4), { "shape.pj", 3, 10 })

  local shape = vim.api.nvim_get_current_buf()
  vim.api.nvim_set_current_buf(main)
  vim.api.nvim_win_set_cursor(0, { 2, 4 })
  vim.lsp.buf.rename("shown")
  wait_for("the new name", function() return line(main, 2) == "one.shown = true;" end)
  expect(line(shape, 3), "  boolean shown;")

  -- The other file is not saved, so the server has the new name once that is open.
  expect(diagnostic(main), { "shown", "this name is not declared" })
  vim.lsp.buf_attach_client(shape, client)
  wait_for("its end", function() return #vim.diagnostic.get(main) == 0 end)
end

local passed, failure = xpcall(function() oberon() picojava() end, debug.traceback)
io.stdout:write((passed and "Neovim has driven both servers" or failure) .. "\n")
vim.cmd(passed and "qall!" or "cquit")
