package libcrypto

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdlib.h>

// The functions of OpenSSL 3 that are used. Every object is opaque.
typedef struct {
	const char *(*OpenSSL_version)(int);
	void *(*d2i_AutoPrivateKey)(void **, const unsigned char **, long);
	void (*EVP_PKEY_free)(void *);
	void *(*EVP_PKEY_CTX_new)(void *, void *);
	void (*EVP_PKEY_CTX_free)(void *);
	int (*EVP_PKEY_sign_init)(void *);
	int (*EVP_PKEY_sign)(void *, unsigned char *, size_t *, const unsigned char *, size_t);
	void (*ERR_clear_error)(void);
} functions;

#define FIND(name) (f->name = dlsym(handle, #name))

static const char *open_library(functions *f, const char *name) {
	void *handle = dlopen(name, RTLD_NOW | RTLD_LOCAL);
	if (handle && FIND(OpenSSL_version) && FIND(d2i_AutoPrivateKey) && FIND(EVP_PKEY_free) && FIND(EVP_PKEY_CTX_new) &&
		FIND(EVP_PKEY_CTX_free) && FIND(EVP_PKEY_sign_init) && FIND(EVP_PKEY_sign) && FIND(ERR_clear_error)) {
		return f->OpenSSL_version(0);
	}
	return NULL;
}

static void *import_key(functions *f, const unsigned char *der, long size) {
	void *key = f->d2i_AutoPrivateKey(NULL, &der, size);
	f->ERR_clear_error();
	return key;
}

static void free_key(functions *f, void *key) { f->EVP_PKEY_free(key); }

// With no digest set, OpenSSL pads the message as PKCS #1 v1.5 and signs it as it is.
static int sign(functions *f, void *key, const unsigned char *message, size_t size, unsigned char *signature, size_t room) {
	size_t written = room;
	void *context = f->EVP_PKEY_CTX_new(key, NULL);
	int ok = context && f->EVP_PKEY_sign_init(context) > 0 && f->EVP_PKEY_sign(context, signature, &written, message, size) > 0;
	f->EVP_PKEY_CTX_free(context);
	if (!ok) {
		f->ERR_clear_error();
	}
	return ok && written == room;
}
*/
import "C"

import (
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"runtime"
	"unsafe"
)

// load opens the first of the libraries that has every function. It stays open for good.
func load(names []string) (library, error) {
	for _, name := range names {
		f, path := new(C.functions), C.CString(name)
		version := C.open_library(f, path)
		C.free(unsafe.Pointer(path))
		if version != nil {
			return library{version: C.GoString(version), importKey: binding{f}.importKey}, nil
		}
	}
	return library{}, errors.New("OpenSSL 3's libcrypto is not installed")
}

type binding struct{ f *C.functions }

// importedKey is a key in C's memory, which is freed along with this value.
type importedKey struct {
	binding
	handle unsafe.Pointer
	size   int
}

func (b binding) importKey(key *rsa.PrivateKey) (func([]byte) ([]byte, error), error) {
	der := x509.MarshalPKCS1PrivateKey(key)
	defer clear(der)
	k := &importedKey{binding: b, handle: C.import_key(b.f, (*C.uchar)(&der[0]), C.long(len(der))), size: key.Size()}
	if k.handle == nil {
		return nil, errors.New("libcrypto refused the key")
	}
	runtime.AddCleanup(k, func(handle unsafe.Pointer) { C.free_key(b.f, handle) }, k.handle)
	return k.sign, nil
}

func (k *importedKey) sign(message []byte) ([]byte, error) {
	defer runtime.KeepAlive(k)
	signature := make([]byte, k.size)
	if C.sign(k.f, k.handle, (*C.uchar)(&message[0]), C.size_t(len(message)), (*C.uchar)(&signature[0]), C.size_t(k.size)) == 0 {
		return nil, errors.New("libcrypto failed to sign")
	}
	return signature, nil
}
