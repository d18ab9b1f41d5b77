// The programs of workloads/actors as a Go programmer would write them. Usage: actors NAME < size.
// A thread is a goroutine, a session is a channel, and a cell is a mutex, or a channel where its users wait for each other.
package main

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"sync"
)

// How many messages a sender may be ahead where it does not wait for answers.
const mailbox = 1024

func sumOf[T int32 | int64](results <-chan T, count int) int64 {
	var sum T
	for ; count > 0; count-- {
		sum += <-results
	}
	return int64(sum)
}

func node(out chan<- int64, number, size int64) {
	if size == 1 {
		out <- number
		return
	}
	children := make(chan int64, 10)
	for i := int64(0); i < 10; i++ {
		go node(children, number+i*(size/10), size/10)
	}
	out <- sumOf(children, 10)
}

func skynet(n int) int64 {
	root := make(chan int64, 1)
	go node(root, 0, int64(n))
	return <-root
}

func pingPong(n int) (last int64) {
	pings, pongs := make(chan struct{}), make(chan int64)
	go func() {
		count := int64(0)
		for range pings {
			count++
			pongs <- count
		}
	}()
	for ; n > 0; n-- {
		pings <- struct{}{}
		last = <-pongs
	}
	return
}

func counting(n int) int64 {
	increments, result := make(chan struct{}, mailbox), make(chan int64)
	go func() {
		count := int64(0)
		for range increments {
			count++
		}
		result <- count
	}()
	for ; n > 0; n-- {
		increments <- struct{}{}
	}
	close(increments)
	return <-result
}

func forkJoin(n int) int64 {
	var workers [60]chan int
	counts := make(chan int64)
	for i := range workers {
		workers[i] = make(chan int, mailbox)
		go func(angles <-chan int) {
			count := int64(0)
			for angle := range angles {
				if sine := math.Sin(float64(angle)); sine*sine > 0.5 {
					count++
				}
			}
			counts <- count
		}(workers[i])
	}
	for angle := 0; angle < n; angle++ {
		for _, worker := range workers {
			worker <- angle
		}
	}
	for _, worker := range workers {
		close(worker)
	}
	return sumOf(counts, len(workers))
}

func chameneos(n int) int64 {
	const creatures = 100
	type visit struct {
		colour  int
		partner chan int
	}
	mall, counts := make(chan visit, creatures), make(chan int64)
	for i := 0; i < creatures; i++ {
		go func(me visit) {
			met := int64(0)
			mall <- me
			for other := range me.partner {
				if other != me.colour {
					me.colour = 3 - me.colour - other
				}
				met++
				mall <- me
			}
			counts <- met
		}(visit{i % 3, make(chan int, 1)})
	}
	for ; n > 0; n-- {
		first, second := <-mall, <-mall
		first.partner <- second.colour
		second.partner <- first.colour
	}
	for i := 0; i < creatures; i++ {
		close((<-mall).partner)
	}
	return sumOf(counts, creatures)
}

func work(item int32) int32 {
	x := uint32(item)
	for i := 0; i < 25; i++ {
		x = (x^x>>15)*1664525 + 1013904223
	}
	return int32(x)
}

func boundedBuffer(n int) int64 {
	const pairs = 40
	buffer, sums := make(chan int32, 50), make(chan int32)
	for first := int32(1); first <= pairs; first++ {
		go func(item int32) {
			for i := 0; i < n; i++ {
				buffer <- item
				item = work(item)
			}
		}(first)
		go func() {
			sum := int32(0)
			for i := 0; i < n; i++ {
				sum += work(<-buffer)
			}
			sums <- sum
		}()
	}
	return sumOf(sums, pairs)
}

func philosophers(n int) (meals int64) {
	var forks [20]bool
	var arbitrator sync.Mutex
	var seated sync.WaitGroup
	for seat := range forks {
		seated.Add(1)
		go func(left, right int) {
			for eaten := 0; eaten < n; {
				arbitrator.Lock()
				if forks[left] || forks[right] {
					arbitrator.Unlock()
					runtime.Gosched()
					continue
				}
				forks[left], forks[right] = true, true
				arbitrator.Unlock()
				eaten++
				arbitrator.Lock()
				forks[left], forks[right] = false, false
				meals++
				arbitrator.Unlock()
			}
			seated.Done()
		}(seat, (seat+1)%len(forks))
	}
	seated.Wait()
	return
}

func banking(n int) int64 {
	var balances [1000]int32
	var bank sync.Mutex
	var transfers sync.WaitGroup
	transfers.Add(n)
	for seed := uint32(1); n > 0; n-- {
		seed = seed*1664525 + 1013904223
		random := int32(seed >> 2)
		go func(from, to, amount int32) {
			bank.Lock()
			balances[from] -= amount
			balances[to] += amount
			bank.Unlock()
			transfers.Done()
		}(random%1000, random/1000%1000, random/1000000)
	}
	transfers.Wait()
	hash := int32(0)
	for _, balance := range balances {
		hash = hash*31 + balance
	}
	return int64(hash)
}

func main() {
	programs := map[string]func(int) int64{
		"skynet":         skynet,
		"ping-pong":      pingPong,
		"counting":       counting,
		"fork-join":      forkJoin,
		"chameneos":      chameneos,
		"bounded-buffer": boundedBuffer,
		"philosophers":   philosophers,
		"banking":        banking,
	}
	var n int
	fmt.Scan(&n)
	fmt.Println(programs[os.Args[1]](n))
}
