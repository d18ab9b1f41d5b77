-- Uses the language server as a person in Neovim would, and prints what Neovim then shows as a line of JSON.

local seen = {}

local function wait(what, condition)
  assert(vim.wait(120000, condition, 20), 'timed out waiting for ' .. what)
end

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true)
end

local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'c') > 0, 'there is no ' .. text)
end

local function changes(what, action)
  local tick = vim.b.changedtick
  action()
  wait(what, function() return vim.b.changedtick ~= tick end)
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= '' then
      return table.concat(lines(vim.api.nvim_win_get_buf(window)), '\n')
    end
  end
end

local function session()
  local main = vim.api.nvim_get_current_buf()
  wait('errors', function() return #vim.diagnostic.get(0) == 2 end)
  seen.marked = vim.tbl_map(function(found)
    return lines()[found.lnum + 1]:sub(found.col + 1, found.end_col)
  end, vim.diagnostic.get(0))

  go_to('x(n)')
  vim.lsp.buf.hover()
  wait('the hover', floating_text)
  seen.hover = floating_text()

  vim.ui.select = function(choices, _, choose) choose(choices[1]) end
  go_to('finsh')
  changes('the suggested name', vim.lsp.buf.code_action)
  go_to('()')
  changes('the skeleton', vim.lsp.buf.code_action)
  wait('the errors to go', function() return #vim.diagnostic.get(0) == 0 end)

  go_to('finish')
  changes('the rename', function() vim.lsp.buf.rename('leave') end)
  changes('formatting', vim.lsp.buf.format or vim.lsp.buf.formatting)
  seen.main = lines()

  -- Neovim tells the server of the renaming in a hidden buffer only later, or when that is saved.
  vim.cmd('wall')
  go_to('leave')
  wait('the definition', function()
    if vim.api.nvim_get_current_buf() ~= main then return true end
    vim.lsp.buf.definition()
    return false
  end)
  seen.definition = { vim.fn.expand('%:t'), vim.api.nvim_get_current_line() }
end

local ok, failure = pcall(session)
io.stdout:write(vim.json.encode(ok and seen or { failure = failure }), '\n')
vim.cmd('qall!')
