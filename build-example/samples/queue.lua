-- A queue of jobs with priorities, and a loop that runs them.
local Queue = {}
Queue.__index = Queue

local function before(a, b)
  if a.priority ~= b.priority then
    return a.priority > b.priority
  end
  return a.serial < b.serial
end

function Queue.new(limit)
  local self = setmetatable({}, Queue)
  self.heap, self.serial = {}, 0
  self.limit = limit or math.huge
  return self
end

local function sift_up(heap, at)
  while at > 1 do
    local parent = at // 2
    if not before(heap[at], heap[parent]) then
      break
    end
    heap[at], heap[parent] = heap[parent], heap[at]
    at = parent
  end
end

local function sift_down(heap, at)
  repeat
    local best = at
    for child = 2 * at, math.min(2 * at + 1, #heap) do
      if before(heap[child], heap[best]) then
        best = child
      end
    end
    local is_settled = best == at
    heap[at], heap[best] = heap[best], heap[at]
    at = best
  until is_settled
end

function Queue:push(name, priority, run)
  if #self.heap >= self.limit then
    return nil, ("no room for %q"):format(name)
  end
  self.serial = self.serial + 1
  self.heap[#self.heap + 1] = {
    name = name,
    priority = priority or 0,
    serial = self.serial,
    run = run,
  }
  sift_up(self.heap, #self.heap)
  return true
end

function Queue:pop()
  local heap = self.heap
  local first, last = heap[1], table.remove(heap)
  if #heap > 0 then
    heap[1] = last
    sift_down(heap, 1)
  end
  return first
end

--[==[ Runs every job. One that fails is tried again [[later]], at a lower priority. ]==]
function Queue:drain(log)
  local done = {}
  for job in self.pop, self do
    local ok, problem = pcall(job.run)
    if ok then
      done[#done + 1] = job.name
    elseif job.priority > 0 then
      self:push(job.name, job.priority - 1, job.run)
    else
      log(job.name .. " failed: " .. tostring(problem))
    end
  end
  return done
end

function Queue:names()
  local names = {}
  for index, job in ipairs(self.heap) do
    names[index] = job.name
  end
  table.sort(names, function(a, b)
    return a:lower() < b:lower()
  end)
  return table.concat(names, ", ")
end

return Queue
