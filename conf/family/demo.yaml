# Generated instances that ship with the package.
name: demo
