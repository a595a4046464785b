// SPDX-License-Identifier: GPL-2.0

// Upload reads the device type of node 1 on can0 many times, as a master in Go would.
//
// Go makes its system calls itself, waits with epoll, and interrupts its threads with signals.
package main

import (
	"encoding/binary"
	"fmt"
	"log"
	"net"
	"os"
	"runtime"
	"syscall"
	"unsafe"
)

const (
	canRaw    = 1
	frameSize = 16
	dataAt    = 8
	request   = 0x601
	response  = 0x581
	transfers = 300
)

type sockaddrCAN struct {
	family uint16
	index  int32
	_      [16]byte
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func open(name string) *os.File {
	link, err := net.InterfaceByName(name)
	check(err)
	fd, err := syscall.Socket(syscall.AF_CAN, syscall.SOCK_RAW|syscall.SOCK_NONBLOCK, canRaw)
	check(err)
	address := sockaddrCAN{family: syscall.AF_CAN, index: int32(link.Index)}
	_, _, errno := syscall.Syscall(syscall.SYS_BIND, uintptr(fd), uintptr(unsafe.Pointer(&address)),
		unsafe.Sizeof(address))
	if errno != 0 {
		log.Fatal(errno)
	}
	return os.NewFile(uintptr(fd), name)
}

func upload(bus *os.File) uint32 {
	frame := [frameSize]byte{4: 8, dataAt: 0x40, dataAt + 2: 0x10}
	binary.LittleEndian.PutUint32(frame[:], request)
	_, err := bus.Write(frame[:])
	for err == nil && binary.LittleEndian.Uint32(frame[:]) != response {
		_, err = bus.Read(frame[:])
	}
	check(err)
	return binary.LittleEndian.Uint32(frame[dataAt+4:])
}

func main() {
	bus := open("can0")
	// Each collection sends signals to the other threads.
	go func() {
		for {
			runtime.GC()
		}
	}()
	seen := map[uint32]int{}
	for i := 0; i < transfers; i++ {
		seen[upload(bus)]++
	}
	for value, count := range seen {
		fmt.Printf("%08X %d times\n", value, count)
	}
}
